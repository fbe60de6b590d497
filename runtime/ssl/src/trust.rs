//! Loads certificates and keys, and keeps the certificates that are trusted.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use ophid_runtime::os::{self, bundle};
use ophid_runtime::prelude::*;
use rustls::RootCertStore;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::errors;

pub const FILE_VARIABLE: &str = "SSL_CERT_FILE";
pub const FOLDER_VARIABLE: &str = "SSL_CERT_DIR";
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

pub fn read_file(path: &Value) -> PyResult<Vec<u8>> {
    if let Some(bundle::Item::File(content)) = bundle::find(path)? {
        return Ok(content.bytes().unwrap_or_default().into_owned());
    }
    std::fs::read(OsStr::from_bytes(os::path::resolve(path)?.as_bytes())).map_err(os::failure)
}

/// At least one.
pub fn certificates(pem: &[u8]) -> PyResult<Vec<CertificateDer<'static>>> {
    match CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>() {
        Ok(found) if found.is_empty() => Err(errors::because("NO_CERTIFICATE_OR_CRL_FOUND")),
        found => found.map_err(|error| errors::plain(&format!("malformed PEM: {error}"))),
    }
}

pub fn private_key(pem: &[u8]) -> PyResult<PrivateKeyDer<'static>> {
    if String::from_utf8_lossy(pem).contains("ENCRYPTED") {
        return Err(errors::plain("encrypted private keys are not supported: decrypt the key with `openssl pkey`"));
    }
    PrivateKeyDer::from_pem_slice(pem)
        .map_err(|error| errors::plain(&format!("no private key in the PEM file: {error}")))
}

#[derive(Clone, Debug)]
pub struct Trust {
    pub certificates: Vec<CertificateDer<'static>>,
    pub roots: Arc<RootCertStore>,
}

impl Trust {
    pub fn empty() -> Trust {
        Trust { certificates: Vec::new(), roots: RootCertStore::empty().into() }
    }

    /// Tells whether all were well-formed.
    pub fn add(&mut self, certificates: impl IntoIterator<Item = CertificateDer<'static>>) -> bool {
        let mut are_valid = true;
        for certificate in certificates {
            if self.certificates.contains(&certificate) {
                continue;
            }
            match Arc::make_mut(&mut self.roots).add(certificate.clone()) {
                Ok(()) => self.certificates.push(certificate),
                Err(_) => are_valid = false,
            }
        }
        are_valid
    }

    fn add_file(&mut self, file: &Path) {
        self.add(CertificateDer::pem_slice_iter(&std::fs::read(file).unwrap_or_default()).map_while(Result::ok));
    }

    /// Only the files that `openssl rehash` has named count.
    pub fn add_folder(&mut self, folder: &Path) {
        let is_hashed = |name: &str| {
            let parts = name.split_once('.').filter(|(hash, _)| hash.len() == 8);
            parts.is_some_and(|(hash, count)| u32::from_str_radix(hash, 16).is_ok() && count.parse::<u32>().is_ok())
        };
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            if entry.file_name().to_str().is_some_and(is_hashed) {
                self.add_file(&entry.path());
            }
        }
    }

    pub fn add_system(&mut self) {
        let file = std::env::var_os(FILE_VARIABLE).unwrap_or_else(|| system_file().into());
        self.add_file(file.as_ref());
        match std::env::var_os(FOLDER_VARIABLE) {
            Some(folders) => std::env::split_paths(&folders).for_each(|folder| self.add_folder(&folder)),
            // The system's file holds what its folder does.
            None if file == system_file() && Path::new(&file).is_file() => {}
            None => self.add_folder(SYSTEM_FOLDER.as_ref()),
        }
    }
}
