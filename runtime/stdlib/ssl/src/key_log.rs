//! `keylog_filename`: the secrets of each connection, in the format of RFC 9850 that packet analysers read.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

#[derive(Debug)]
pub struct KeyLog(File);

impl KeyLog {
    pub fn open(path: &Path) -> io::Result<KeyLog> {
        let mut file = File::options().append(true).create(true).open(path)?;
        if file.metadata()?.len() == 0 {
            file.write_all(b"# TLS secrets log file\n")?;
        }
        Ok(KeyLog(file))
    }
}

impl rustls::KeyLog for KeyLog {
    fn log(&self, label: &str, client_random: &[u8], secret: &[u8]) {
        let [client_random, secret] = [client_random, secret].map(crate::x509::hexadecimal);
        // As in CPython, a full disk does not end the connection.
        _ = (&self.0).write_all(format!("{label} {client_random} {secret}\n").as_bytes());
    }
}
