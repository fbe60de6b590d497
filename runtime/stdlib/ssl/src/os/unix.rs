//! The files in which Unix systems keep their certificates.

use std::path::Path;

pub const SYSTEM_FOLDER: &str = "/etc/ssl/certs";

/// An executable may run on another system than built it.
const SYSTEM_FILES: [&str; 5] = [
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
];

pub fn system_file() -> &'static str {
    SYSTEM_FILES.into_iter().find(|file| Path::new(file).is_file()).unwrap_or(SYSTEM_FILES[0])
}
