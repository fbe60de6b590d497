//! What rustls calls to have the other end's certificates and its signature judged.

use std::sync::{Arc, OnceLock};

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::{
    CertificateError, DigitallySignedStruct, DistinguishedName, Error, OtherError, PeerMisbehaved, SignatureScheme,
};
use x509_cert::ext::pkix::KeyUsages;

use crate::settings::Demand;
use crate::verify::path::{self, Path};
use crate::verify::{Policy, Purpose, Refusal, Verdict};
use crate::x509::Certificate;
use crate::x509::key::{Digest, KeyKind, PublicKey, Scheme, SignatureError};

/// In order of preference.
const SCHEMES: [(SignatureScheme, Scheme); 9] = [
    (SignatureScheme::ECDSA_NISTP256_SHA256, Scheme::Ecdsa(Digest::Sha256)),
    (SignatureScheme::ECDSA_NISTP384_SHA384, Scheme::Ecdsa(Digest::Sha384)),
    (SignatureScheme::ED25519, Scheme::Ed25519),
    (SignatureScheme::RSA_PSS_SHA256, Scheme::RsaPss(Digest::Sha256)),
    (SignatureScheme::RSA_PSS_SHA384, Scheme::RsaPss(Digest::Sha384)),
    (SignatureScheme::RSA_PSS_SHA512, Scheme::RsaPss(Digest::Sha512)),
    (SignatureScheme::RSA_PKCS1_SHA256, Scheme::Rsa(Digest::Sha256)),
    (SignatureScheme::RSA_PKCS1_SHA384, Scheme::Rsa(Digest::Sha384)),
    (SignatureScheme::RSA_PKCS1_SHA512, Scheme::Rsa(Digest::Sha512)),
];

/// rustls chooses the alert for the other end by this.
impl From<Refusal> for CertificateError {
    fn from(refusal: Refusal) -> CertificateError {
        use Refusal::*;
        match refusal {
            TrustedWithoutRoot | NoList | SelfSigned | UnknownRoot | UnknownIssuer | NoIssuerToVerifyWith | TooLong
            | PathLengthExceeded | NotAnAuthority => CertificateError::UnknownIssuer,
            WrongSignature | UnsupportedSignature | WrongListSignature => CertificateError::BadSignature,
            Expired | ListExpired => CertificateError::Expired,
            Revoked => CertificateError::Revoked,
            WrongPurpose => CertificateError::InvalidPurpose,
            Unreadable | NotYetValid | ListNotYetValid | Rejected | WrongHost | WrongAddress | WeakLeafKey
            | WeakAuthorityKey | WeakDigest => CertificateError::BadEncoding,
            _ => CertificateError::Other(OtherError(Arc::new(std::io::Error::other(refusal.message())))),
        }
    }
}

/// One for each connection.
#[derive(Debug)]
pub struct Verifier {
    pub policy: Policy,
    pub demand: Demand,
    pub verdict: OnceLock<Verdict<Path>>,
}

fn decode(certificate: &CertificateDer) -> Verdict<Arc<Certificate>> {
    Certificate::decode(certificate).map(Arc::new).map_err(|_| Refusal::Unreadable)
}

fn decode_all(certificates: &[CertificateDer]) -> Verdict<Vec<Arc<Certificate>>> {
    certificates.iter().map(decode).collect()
}

impl Verifier {
    fn judge(&self, leaf: &CertificateDer, offered: &[CertificateDer]) -> Result<(), Error> {
        let verdict = decode(leaf).and_then(|leaf| self.policy.verify(leaf, &decode_all(offered)?));
        let refusal = verdict.as_ref().err().copied();
        self.verdict.get_or_init(|| verdict);
        refusal.map_or(Ok(()), |refusal| Err(CertificateError::from(refusal).into()))
    }

    /// The path that was verified. If verifying is off, it is the path as far as it can be found.
    pub fn path(&self, received: &[CertificateDer]) -> Option<Path> {
        let (leaf, offered) = received.split_first()?;
        match self.verdict.get() {
            Some(verdict) => verdict.clone().ok(),
            None => Some(path::build(&self.policy, decode(leaf).ok()?, &decode_all(offered).ok()?).0),
        }
    }

    fn schemes(&self) -> impl Iterator<Item = (SignatureScheme, Scheme)> {
        SCHEMES.into_iter().filter(|(_, scheme)| self.policy.level.allows(scheme.security_bits()))
    }

    /// Whatever is demanded of a certificate, the other end must prove that it holds the key.
    fn check_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer,
        signature: &DigitallySignedStruct,
        is_allowed: impl FnOnce(KeyKind, Scheme) -> bool,
    ) -> Result<HandshakeSignatureValid, Error> {
        let key = PublicKey::in_certificate(leaf).map_err(|_| CertificateError::BadEncoding)?;
        let offered = self.schemes().find(|(number, _)| *number == signature.scheme);
        let (_, scheme) = offered.ok_or(PeerMisbehaved::SignedHandshakeWithUnadvertisedSigScheme)?;
        match key.verify(scheme, message, signature.signature()) {
            Ok(()) if is_allowed(key.kind, scheme) => Ok(HandshakeSignatureValid::assertion()),
            Err(SignatureError::Unsupported) => {
                Err(Error::General(format!("the other end's key is not supported with {:?}", signature.scheme)))
            }
            _ => Err(CertificateError::BadSignature.into()),
        }
    }

    /// RFC 8422, section 5.3: a server's key on a curve must be one for signing.
    fn suits_tls_1_2(&self, leaf: &CertificateDer, key: KeyKind) -> bool {
        self.policy.purpose == Purpose::Client
            || matches!(key, KeyKind::Rsa { .. })
            || decode(leaf).ok().is_none_or(|leaf| leaf.allows_any(&[KeyUsages::DigitalSignature]))
    }
}

/// RFC 8446, section 4.2.3: each curve has its digest, and RSA has only PSS.
fn suits_tls_1_3(key: KeyKind, scheme: Scheme) -> bool {
    match scheme {
        Scheme::Ecdsa(Digest::Sha256) => key == KeyKind::P256,
        Scheme::Ecdsa(_) => key == KeyKind::P384,
        other => !matches!(other, Scheme::Rsa(_)),
    }
}

macro_rules! signature_checks {
    () => {
        fn verify_tls12_signature(
            &self,
            message: &[u8],
            leaf: &CertificateDer,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            self.check_signature(message, leaf, signature, |key, _| self.suits_tls_1_2(leaf, key))
        }

        fn verify_tls13_signature(
            &self,
            message: &[u8],
            leaf: &CertificateDer,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            self.check_signature(message, leaf, signature, suits_tls_1_3)
        }

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            self.schemes().map(|(number, _)| number).collect()
        }
    };
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer,
        offered: &[CertificateDer],
        _: &ServerName,
        _ocsp_response: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.demand != Demand::Nothing {
            self.judge(leaf, offered)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    signature_checks!();
}

impl ClientCertVerifier for Verifier {
    fn offer_client_auth(&self) -> bool {
        self.demand != Demand::Nothing
    }

    fn client_auth_mandatory(&self) -> bool {
        self.demand == Demand::Required
    }

    fn root_hint_subjects(&self) -> &[DistinguishedName] {
        &[]
    }

    fn verify_client_cert(
        &self,
        leaf: &CertificateDer,
        offered: &[CertificateDer],
        _: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        self.judge(leaf, offered).map(|()| ClientCertVerified::assertion())
    }

    signature_checks!();
}
