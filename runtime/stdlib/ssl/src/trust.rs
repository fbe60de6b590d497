//! The certificates that a context trusts, and its revocation lists.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ophid_runtime::os::bundle;

pub use crate::os::{SYSTEM_FOLDER, system_file};
use crate::pem::{self, Section};
use crate::x509::{CanonicalName, Certificate, RevocationList, Signed};

pub const FILE_VARIABLE: &str = "SSL_CERT_FILE";
pub const FOLDER_VARIABLE: &str = "SSL_CERT_DIR";

/// A file that is embedded in the executable, or else a real one.
pub fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    match bundle::find_native(path.as_os_str().as_encoded_bytes()) {
        Some(bundle::Item::File(content)) => Ok(content.bytes().unwrap_or_default().into_owned()),
        _ => std::fs::read(path),
    }
}

#[derive(Debug, Default)]
pub struct Store {
    pub certificates: Vec<Arc<Certificate>>,
    pub lists: Vec<Arc<RevocationList>>,
    /// Their files have the names that `openssl rehash` gives, and are read when they are needed.
    folders: Vec<PathBuf>,
}

impl Store {
    /// The certificates and lists in a PEM file. `None` if it is malformed.
    pub fn decode(file: &[u8]) -> Option<Store> {
        let mut store = Store::default();
        for section in pem::sections(file) {
            match section {
                Section { ref label, content, .. } if label == "X509 CRL" => {
                    store.lists.push(RevocationList::decode(&content?).ok()?.into());
                }
                _ if section.is_trusted_certificate() => {
                    store.certificates.push(Certificate::decode_with_trust(&section.content?).ok()?.into());
                }
                _ if section.is_certificate() => {
                    // One that only we cannot read stays untrusted, and does not spoil a bundle of many.
                    let content = section.content.filter(|content| Signed::decode(content).is_ok())?;
                    store.certificates.extend(Certificate::decode(&content).map(Arc::new));
                }
                _ => {}
            }
        }
        Some(store)
    }

    pub fn add_certificate(&mut self, certificate: Arc<Certificate>) {
        if self.certificates.iter().all(|it| it.bytes != certificate.bytes) {
            self.certificates.push(certificate);
        }
    }

    pub fn merge(&mut self, other: Store) {
        other.certificates.into_iter().for_each(|certificate| self.add_certificate(certificate));
        for list in other.lists {
            if self.lists.iter().all(|it| it.signed.content != list.signed.content) {
                self.lists.push(list);
            }
        }
    }

    /// Several are separated as in `PATH`.
    pub fn add_folders(&mut self, folders: &OsStr) {
        for folder in std::env::split_paths(folders) {
            if !folder.as_os_str().is_empty() && !self.folders.contains(&folder) {
                self.folders.push(folder);
            }
        }
    }

    /// What is missing or malformed is passed over, as the system need not have either place.
    pub fn add_system(&mut self) {
        let file = std::env::var_os(FILE_VARIABLE).unwrap_or_else(|| system_file().into());
        self.merge(read_file(file.as_ref()).ok().and_then(|file| Store::decode(&file)).unwrap_or_default());
        self.add_folders(&std::env::var_os(FOLDER_VARIABLE).unwrap_or_else(|| SYSTEM_FOLDER.into()));
    }

    /// What the folders have about a name. The extension of a file is `kind` and a number.
    fn search_folders(&self, name: &CanonicalName, kind: &str) -> Vec<Store> {
        let stem = name.file_stem();
        let files_in = |folder: &PathBuf| {
            let read = |number: u32| Store::decode(&read_file(&folder.join(format!("{stem}.{kind}{number}"))).ok()?);
            (0..).map_while(read).collect::<Vec<_>>()
        };
        self.folders.iter().flat_map(files_in).collect()
    }
}

/// Shared with the connections, which see what is loaded after they were made.
#[derive(Debug, Default)]
pub struct Trust(Mutex<Store>);

impl Trust {
    /// No Python code may run while it is held.
    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn certificates_of(&self, subject: &CanonicalName) -> Vec<Arc<Certificate>> {
        let mut store = self.store();
        if store.certificates.iter().all(|it| it.subject != *subject) {
            let found = store.search_folders(subject, "").into_iter().flat_map(|file| file.certificates);
            found.for_each(|certificate| store.add_certificate(certificate));
        }
        store.certificates.iter().filter(|it| it.subject == *subject).cloned().collect()
    }

    /// The folders are searched each time, since a newer list may have arrived.
    pub fn lists_of(&self, issuer: &CanonicalName) -> Vec<Arc<RevocationList>> {
        let mut store = self.store();
        for file in store.search_folders(issuer, "r") {
            store.merge(Store { lists: file.lists, ..Store::default() });
        }
        store.lists.iter().filter(|it| it.issuer == *issuer).cloned().collect()
    }
}
