//! This end's own certificates and key.

use std::sync::Arc;

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use pkcs8::EncryptedPrivateKeyInfoRef;
use rustls::SignatureScheme;
use rustls::client::ResolvesClientCert;
use rustls::crypto::ring::sign::any_supported_type;
use rustls::pki_types::PrivateKeyDer;
use rustls::sign::{CertifiedKey, SigningKey};
use x509_cert::SubjectPublicKeyInfo;
use x509_cert::der::Decode;

use crate::verify::{Policy, path};
use crate::x509::Certificate;
use crate::x509::key::SecurityLevel;
use crate::{errors, pem};

const LONGEST_PASSWORD: usize = 1024;

#[derive(Debug)]
pub struct Identity {
    leaf: Arc<Certificate>,
    issuers: Vec<Arc<Certificate>>,
    pub key: Arc<dyn SigningKey>,
}

/// The argument of `load_cert_chain`: the password itself, or a function that gives it when it is needed.
pub enum Password<'a> {
    Missing,
    Given(Vec<u8>),
    Asked(&'a Value),
}

fn password_bytes(password: &Value, complaint: &str) -> PyResult<Vec<u8>> {
    if let Some(text) = password.downcast::<Str>() {
        return Ok(text.to_utf8()?.into());
    }
    if password.downcast::<Bytes>().is_none() && password.downcast::<ByteArray>().is_none() {
        fail!(TypeError, "{complaint}");
    }
    Ok(ophid_runtime::buffer::BytesLike::of(password)?.bytes().to_vec())
}

impl<'a> Password<'a> {
    pub fn new(argument: Option<&'a Value>) -> PyResult<Self> {
        match argument {
            None => Ok(Password::Missing),
            Some(function) if ops::is_callable(function) => Ok(Password::Asked(function)),
            Some(password) => password_bytes(password, "password should be a string or callable").map(Password::Given),
        }
    }

    fn into_bytes(self) -> PyResult<Vec<u8>> {
        let bytes = match self {
            Password::Missing => return Err(errors::plain("the private key is encrypted, and no password was given")),
            Password::Given(bytes) => bytes,
            Password::Asked(function) => {
                password_bytes(&ops::call(function, [])?, "password callback must return a string")?
            }
        };
        if bytes.len() > LONGEST_PASSWORD {
            fail!(ValueError, "password cannot be longer than {LONGEST_PASSWORD} bytes");
        }
        Ok(bytes)
    }
}

/// At least one. Only the first may be a `TRUSTED CERTIFICATE`.
pub fn decode_chain(file: &[u8]) -> PyResult<Vec<Arc<Certificate>>> {
    let mut chain = Vec::new();
    for section in pem::sections(file) {
        if section.is_certificate() || chain.is_empty() && section.is_trusted_certificate() {
            let content = section.content.ok_or_else(|| errors::in_pem("a certificate is not base 64"))?;
            let certificate = Certificate::decode_with_trust(&content);
            chain.push(certificate.map_err(|error| errors::in_pem(&format!("bad certificate: {error}")))?.into());
        }
    }
    if chain.is_empty() { Err(errors::in_pem("no certificate in the file")) } else { Ok(chain) }
}

fn decrypt(content: &[u8], password: Password) -> PyResult<Vec<u8>> {
    let encrypted = EncryptedPrivateKeyInfoRef::try_from(content)
        .map_err(|_| errors::in_pem("the private key is malformed, or encrypted in an unsupported way"))?;
    let key =
        encrypted.decrypt(password.into_bytes()?).map_err(|_| errors::in_pem("the private key cannot be decrypted"))?;
    Ok(key.as_bytes().to_vec())
}

pub fn decode_key(file: &[u8], password: Password) -> PyResult<Arc<dyn SigningKey>> {
    let section = pem::sections(file).into_iter().find(|section| section.label.ends_with("PRIVATE KEY"));
    let section = section.ok_or_else(|| errors::in_pem("no private key in the file"))?;
    if section.has_headers {
        return Err(errors::in_pem(
            "this old way of encrypting a key is not supported: convert it with `openssl pkcs8 -topk8`",
        ));
    }
    let content = section.content.ok_or_else(|| errors::in_pem("the private key is not base 64"))?;
    let key = match &*section.label {
        "RSA PRIVATE KEY" => PrivateKeyDer::Pkcs1(content.into()),
        "EC PRIVATE KEY" => PrivateKeyDer::Sec1(content.into()),
        "ENCRYPTED PRIVATE KEY" => PrivateKeyDer::Pkcs8(decrypt(&content, password)?.into()),
        _ => PrivateKeyDer::Pkcs8(content.into()),
    };
    any_supported_type(&key).map_err(|_| {
        errors::in_pem("the private key is malformed, or is not RSA of 2048 to 4096 bits, P-256, P-384 or Ed25519")
    })
}

pub fn check_strength(chain: &[Arc<Certificate>], level: SecurityLevel) -> PyResult<()> {
    for (depth, certificate) in chain.iter().enumerate() {
        if !level.allows(certificate.fields.key.security_bits()) {
            return Err(errors::because(if depth == 0 { "EE_KEY_TOO_SMALL" } else { "CA_KEY_TOO_SMALL" }));
        }
        if !certificate.is_self_signed() && !level.allows(certificate.scheme().security_bits()) {
            return Err(errors::because("CA_MD_TOO_WEAK"));
        }
    }
    Ok(())
}

impl Identity {
    /// The chain is not empty.
    pub fn new(mut chain: Vec<Arc<Certificate>>, key: Arc<dyn SigningKey>) -> PyResult<Identity> {
        let leaf = chain.remove(0);
        let public = key.public_key().and_then(|it| SubjectPublicKeyInfo::from_der(&it).ok());
        if public.is_none_or(|it| it.subject_public_key != leaf.fields.key.info.subject_public_key) {
            return Err(errors::from_library("X509", "KEY_VALUES_MISMATCH"));
        }
        Ok(Identity { leaf, issuers: chain, key })
    }

    /// A certificate that was loaded alone is sent with those of its issuers that the context trusts.
    pub fn certified_key(&self, policy: &Policy) -> Arc<CertifiedKey> {
        let chain = match &self.issuers[..] {
            [] => path::build(policy, self.leaf.clone(), &[]).0.certificates,
            issuers => [std::slice::from_ref(&self.leaf), issuers].concat(),
        };
        CertifiedKey::new(chain.iter().map(|it| it.bytes.clone().into()).collect(), self.key.clone()).into()
    }
}

/// A client's identities, of which it sends the first that the server can check.
#[derive(Debug)]
pub struct ClientIdentities(pub Vec<Arc<CertifiedKey>>);

impl ResolvesClientCert for ClientIdentities {
    fn resolve(&self, _issuers: &[&[u8]], schemes: &[SignatureScheme]) -> Option<Arc<CertifiedKey>> {
        self.0.iter().find(|identity| identity.key.choose_scheme(schemes).is_some()).cloned()
    }

    fn has_certs(&self) -> bool {
        !self.0.is_empty()
    }
}
