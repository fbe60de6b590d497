//! The certificate stores of Windows.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::path;
use windows_sys::Win32::Foundation::CRYPT_E_NOT_FOUND;
use windows_sys::Win32::Security::Cryptography::{
    CERT_CONTEXT, CERT_FIND_EXT_ONLY_ENHKEY_USAGE_FLAG, CERT_FIND_PROP_ONLY_ENHKEY_USAGE_FLAG,
    CERT_STORE_PROV_SYSTEM_W, CERT_STORE_READONLY_FLAG, CERT_SYSTEM_STORE_CURRENT_USER_ID,
    CERT_SYSTEM_STORE_LOCAL_MACHINE_ID, CERT_SYSTEM_STORE_LOCATION_SHIFT, CTL_USAGE, CertCloseStore,
    CertEnumCRLsInStore, CertEnumCertificatesInStore, CertGetEnhancedKeyUsage, CertOpenStore, HCERTSTORE,
};

/// No folder is trusted by default: any user may create one at the root of a drive.
pub const SYSTEM_FOLDER: &str = "";

pub fn system_file() -> &'static str {
    ""
}

/// A certificate or a revocation list.
#[derive(PartialEq)]
pub struct Stored {
    pub bytes: Vec<u8>,
    pub encoding: u32,
    /// The object identifiers of what a certificate is trusted for. `None` stands for everything.
    pub purposes: Option<Vec<String>>,
}

struct Store(HCERTSTORE);

impl Drop for Store {
    fn drop(&mut self) {
        // SAFETY: the store is open, and is not used again.
        unsafe { CertCloseStore(self.0, 0) };
    }
}

/// What the user's and the machine's stores of this name hold. Each includes what policies add to it.
fn gather(name: &str, read: fn(&Store) -> Vec<Stored>) -> io::Result<Vec<Stored>> {
    let name = path::wide(name.as_bytes());
    let open = |location: u32| {
        let flags = location << CERT_SYSTEM_STORE_LOCATION_SHIFT | CERT_STORE_READONLY_FLAG;
        // SAFETY: the name ends in a zero.
        let store = unsafe { CertOpenStore(CERT_STORE_PROV_SYSTEM_W, 0, 0, flags, name.as_ptr().cast()) };
        if store.is_null() { Err(io::Error::last_os_error()) } else { Ok(Store(store)) }
    };
    let stores = match [CERT_SYSTEM_STORE_LOCAL_MACHINE_ID, CERT_SYSTEM_STORE_CURRENT_USER_ID].map(open) {
        [Err(error), Err(_)] => return Err(error),
        stores => stores,
    };
    let mut all = Vec::new();
    for found in stores.iter().flatten().flat_map(read) {
        if !all.contains(&found) {
            all.push(found);
        }
    }
    Ok(all)
}

/// `None` if that source sets no limit. One that cannot be read allows nothing.
fn purposes(certificate: &CERT_CONTEXT, source: u32) -> Option<Vec<String>> {
    let is_unlimited = || io::Error::last_os_error().raw_os_error() == Some(CRYPT_E_NOT_FOUND);
    let mut size = 0;
    // SAFETY: the buffer is aligned, has the size that the system asks for, and holds what its pointers lead to.
    unsafe {
        if CertGetEnhancedKeyUsage(certificate, source, null_mut(), &raw mut size) == 0 {
            return (!is_unlimited()).then(Vec::new);
        }
        let mut buffer = vec![0_usize; (size as usize).max(size_of::<CTL_USAGE>()).div_ceil(size_of::<usize>())];
        let usage = buffer.as_mut_ptr().cast::<CTL_USAGE>();
        if CertGetEnhancedKeyUsage(certificate, source, usage, &raw mut size) == 0 || (*usage).cUsageIdentifier == 0 {
            return (!is_unlimited()).then(Vec::new);
        }
        let identifiers = std::slice::from_raw_parts((*usage).rgpszUsageIdentifier, (*usage).cUsageIdentifier as usize);
        Some(identifiers.iter().map(|text| CStr::from_ptr(text.cast()).to_string_lossy().into_owned()).collect())
    }
}

pub fn certificates(store_name: &str) -> io::Result<Vec<Stored>> {
    gather(store_name, |store| {
        let (mut found, mut last) = (Vec::new(), null());
        // SAFETY: each context, with its bytes, stays until the call that takes it for the next.
        unsafe {
            while let Some(next) = CertEnumCertificatesInStore(store.0, last).as_ref() {
                let bytes = std::slice::from_raw_parts(next.pbCertEncoded, next.cbCertEncoded as usize).to_vec();
                let sources = [CERT_FIND_PROP_ONLY_ENHKEY_USAGE_FLAG, CERT_FIND_EXT_ONLY_ENHKEY_USAGE_FLAG];
                let purposes = sources.into_iter().find_map(|source| purposes(next, source));
                found.push(Stored { bytes, encoding: next.dwCertEncodingType, purposes });
                last = next;
            }
        }
        found
    })
}

pub fn revocation_lists(store_name: &str) -> io::Result<Vec<Stored>> {
    gather(store_name, |store| {
        let (mut found, mut last) = (Vec::new(), null());
        // SAFETY: each context, with its bytes, stays until the call that takes it for the next.
        unsafe {
            while let Some(next) = CertEnumCRLsInStore(store.0, last).as_ref() {
                let bytes = std::slice::from_raw_parts(next.pbCrlEncoded, next.cbCrlEncoded as usize).to_vec();
                found.push(Stored { bytes, encoding: next.dwCertEncodingType, purposes: None });
                last = next;
            }
        }
        found
    })
}
