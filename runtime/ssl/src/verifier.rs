//! Judges the other end's certificate: rustls does the work, and this adds what Python programs expect of OpenSSL.

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{CryptoProvider, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::danger::{ClientCertVerified, ClientCertVerifier};
use rustls::server::{ParsedCertificate, WebPkiClientVerifier};
use rustls::{CertificateError, DigitallySignedStruct, DistinguishedName, Error, SignatureScheme};

use crate::certificate::HOST_NAME;
use crate::der::{self, Fields};
use crate::settings::Demand;
use crate::trust::Trust;

/// Why a certificate was refused, with OpenSSL's number for that.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub code: i64,
    pub message: String,
}

impl From<&CertificateError> for Refusal {
    fn from(error: &CertificateError) -> Refusal {
        use CertificateError::*;
        let (code, message) = match error {
            BadSignature => (7, "certificate signature failure"),
            NotValidYet | NotValidYetContext { .. } => (9, "certificate is not yet valid"),
            Expired | ExpiredContext { .. } => (10, "certificate has expired"),
            UnknownIssuer => (20, "unable to get local issuer certificate"),
            InvalidPurpose | InvalidPurposeContext { .. } => (26, "unsuitable certificate purpose"),
            other => return Refusal { code: 1, message: other.to_string() },
        };
        Refusal { code, message: message.to_owned() }
    }
}

#[derive(Debug)]
pub struct Verifier {
    pub provider: Arc<CryptoProvider>,
    pub trust: Arc<Trust>,
    pub demand: Demand,
    /// What a server's certificate must be valid for, if that is checked.
    pub host: Option<String>,
    pub reads_common_name: bool,
    /// Whether a trusted certificate counts though another has issued it.
    pub allows_partial_chain: bool,
    /// Says more than the error that rustls passes on.
    pub refusal: Arc<OnceLock<Refusal>>,
}

impl Verifier {
    fn refuse(&self, code: i64, message: String, error: CertificateError) -> Error {
        self.refusal.get_or_init(|| Refusal { code, message });
        error.into()
    }

    /// A certificate that is itself trusted needs no issuer, and may be an authority's, which rustls would refuse.
    fn check_chain(
        &self,
        leaf: &CertificateDer,
        now: UnixTime,
        usual: impl Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let fields = Fields::read(leaf).ok_or(CertificateError::BadEncoding)?;
        let (is_self_signed, now) = (fields.issuer == fields.subject, now.as_secs() as i64);
        if !(is_self_signed || self.allows_partial_chain) || !self.trust.certificates.contains(leaf) {
            let unknown = || self.refuse(18, "self-signed certificate".to_owned(), CertificateError::UnknownIssuer);
            return usual().map_err(|error| if is_self_signed { unknown() } else { error });
        }
        match now {
            _ if now < fields.not_before.seconds() => Err(CertificateError::NotValidYet.into()),
            _ if now > fields.not_after.seconds() => Err(CertificateError::Expired.into()),
            _ => Ok(()),
        }
    }

    /// For a certificate that lists no host names. Nothing checks a common name against an issuer's constraints, so
    /// the issuer must be a trusted one that has none.
    fn has_common_name(&self, leaf: &CertificateDer, host: &str) -> bool {
        const COMMON_NAME: &str = "2.5.4.3";
        let Some(fields) = Fields::read(leaf).filter(|_| self.reads_common_name) else { return false };
        let is_free_root = |root: &&rustls::pki_types::TrustAnchor| {
            *root.subject == *fields.issuer.content && root.name_constraints.is_none()
        };
        let issuers =
            rustls::RootCertStore { roots: self.trust.roots.roots.iter().filter(is_free_root).cloned().collect() };
        let is_issued_directly = |parsed| {
            let algorithms = self.provider.signature_verification_algorithms.all;
            verify_server_cert_signed_by_trust_anchor(&parsed, &issuers, &[], UnixTime::now(), algorithms).is_ok()
        };
        let mut names = fields.subject.children().flat_map(der::attributes);
        fields.alternative_names().all(|name| name.tag != HOST_NAME)
            && names.any(|(kind, name)| kind == COMMON_NAME && name.eq_ignore_ascii_case(host))
            && (self.trust.certificates.contains(leaf)
                || ParsedCertificate::try_from(leaf).is_ok_and(is_issued_directly))
    }

    fn check_host(&self, leaf: &CertificateDer, host: &str) -> Result<(), Error> {
        let (parsed, is_address) = (ParsedCertificate::try_from(leaf)?, host.parse::<IpAddr>().is_ok());
        let is_listed = ServerName::try_from(host).is_ok_and(|name| verify_server_name(&parsed, &name).is_ok());
        if is_listed || !is_address && self.has_common_name(leaf, host) {
            return Ok(());
        }
        let (code, what) = if is_address { (64, "IP address") } else { (62, "Hostname") };
        let message = format!("{what} mismatch, certificate is not valid for '{host}'.");
        Err(self.refuse(code, message, CertificateError::NotValidForName))
    }
}

/// Whatever is demanded of a certificate, the other end must prove that it holds the key.
macro_rules! signature_checks {
    () => {
        signature_checks!(verify_tls12_signature);
        signature_checks!(verify_tls13_signature);

        fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
            self.provider.signature_verification_algorithms.supported_schemes()
        }
    };
    ($check:ident) => {
        fn $check(
            &self,
            message: &[u8],
            leaf: &CertificateDer,
            signature: &DigitallySignedStruct,
        ) -> Result<HandshakeSignatureValid, Error> {
            $check(message, leaf, signature, &self.provider.signature_verification_algorithms)
        }
    };
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer,
        intermediates: &[CertificateDer],
        _: &ServerName,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.demand != Demand::Nothing {
            self.check_chain(leaf, now, || {
                let (leaf, algorithms) = (leaf.try_into()?, self.provider.signature_verification_algorithms.all);
                verify_server_cert_signed_by_trust_anchor(&leaf, &self.trust.roots, intermediates, now, algorithms)
            })?;
            self.host.as_ref().map(|host| self.check_host(leaf, host)).transpose()?;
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
        intermediates: &[CertificateDer],
        now: UnixTime,
    ) -> Result<ClientCertVerified, Error> {
        self.check_chain(leaf, now, || {
            let usual =
                WebPkiClientVerifier::builder_with_provider(self.trust.roots.clone(), self.provider.clone()).build();
            usual.map_err(|_| CertificateError::UnknownIssuer)?.verify_client_cert(leaf, intermediates, now).map(drop)
        })?;
        Ok(ClientCertVerified::assertion())
    }

    signature_checks!();
}
