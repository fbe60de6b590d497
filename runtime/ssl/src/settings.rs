//! What a context holds, and the configuration of rustls that it comes to for one connection.

use std::net::Ipv4Addr;
use std::sync::{Arc, OnceLock};

use rustls::client::Resumption;
use rustls::crypto::{CryptoProvider, SupportedKxGroup, ring};
use rustls::pki_types::ServerName;
use rustls::server::{ClientHello, NoServerSessionStorage, ResolvesServerCertUsingSni};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::{ClientConfig, ClientConnection, Error, ServerConfig, SupportedProtocolVersion, version};

use crate::ciphers::{self, Cipher};
use crate::trust::Trust;
use crate::verifier::{Refusal, Verifier};

pub const CLIENT_PROTOCOL: i64 = 16;
pub const SERVER_PROTOCOL: i64 = 17;
pub const NEWEST: i64 = -1;
pub const TLS_1_2: i64 = 0x303;
pub const IGNORES_UNEXPECTED_END: i64 = 0x80;
const DEFAULT_OPTIONS: i64 = 0x8252_0050;
const PREFERS_SERVERS_CIPHERS: i64 = 0x40_0000;
const TRUSTED_FIRST: i64 = 0x8000;
const PARTIAL_CHAIN: i64 = 0x8_0000;
const NEVER_CHECK_SUBJECT: i64 = 0x20;

/// Each with its number, and the option that turns it off.
static VERSIONS: [(&SupportedProtocolVersion, i64, i64); 2] =
    [(&version::TLS13, 0x304, 0x2000_0000), (&version::TLS12, TLS_1_2, 0x800_0000)];

#[expect(
    deprecated,
    reason = "ring has no post-quantum key exchange, but the provider that has takes far longer to build"
)]
pub fn provider() -> CryptoProvider {
    ring::default_provider()
}

/// `verify_mode`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Nothing,
    Optional,
    Required,
}

pub struct Settings {
    pub protocol: i64,
    pub demand: Demand,
    pub checks_host: bool,
    pub options: i64,
    pub verify_flags: i64,
    pub host_flags: i64,
    pub oldest: i64,
    pub newest: i64,
    pub ciphers: Vec<Cipher>,
    pub groups: Vec<&'static dyn SupportedKxGroup>,
    pub application_protocols: Vec<Vec<u8>>,
    pub trust: Arc<Trust>,
    pub identity: Option<Arc<CertifiedKey>>,
}

impl Settings {
    pub fn new(protocol: i64, oldest: i64, newest: i64) -> Settings {
        let checks_host = protocol == CLIENT_PROTOCOL;
        Settings {
            protocol,
            demand: if checks_host { Demand::Required } else { Demand::Nothing },
            checks_host,
            options: DEFAULT_OPTIONS,
            verify_flags: TRUSTED_FIRST,
            host_flags: 0,
            oldest,
            newest,
            ciphers: ciphers::defaults(),
            groups: ring::DEFAULT_KX_GROUPS.to_vec(),
            application_protocols: Vec::new(),
            trust: Trust::empty().into(),
            identity: None,
        }
    }

    fn versions(&self) -> Vec<&'static SupportedProtocolVersion> {
        let range = self.oldest..=if self.newest == NEWEST { i64::MAX } else { self.newest };
        let allowed = VERSIONS.iter().filter(|(_, number, off)| range.contains(number) && self.options & off == 0);
        allowed.map(|(version, ..)| *version).collect()
    }

    fn verifier(&self, demand: Demand, host: Option<&str>, refusal: &Arc<OnceLock<Refusal>>) -> Arc<Verifier> {
        let cipher_suites = self.ciphers.iter().map(|cipher| cipher.0).collect();
        Arc::new(Verifier {
            provider: CryptoProvider { cipher_suites, kx_groups: self.groups.clone(), ..provider() }.into(),
            trust: self.trust.clone(),
            demand,
            host: host.filter(|_| self.checks_host).map(str::to_owned),
            reads_common_name: self.host_flags & NEVER_CHECK_SUBJECT == 0,
            allows_partial_chain: self.verify_flags & PARTIAL_CHAIN != 0,
            refusal: refusal.clone(),
        })
    }

    pub fn connect(&self, host: Option<&str>, refusal: &Arc<OnceLock<Refusal>>) -> Result<ClientConnection, Error> {
        let verifier = self.verifier(self.demand, host, refusal);
        let builder = ClientConfig::builder_with_provider(verifier.provider.clone());
        let builder = builder.with_protocol_versions(&self.versions())?.dangerous();
        let builder = builder.with_custom_certificate_verifier(verifier);
        let mut config = match self.identity.clone() {
            Some(identity) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(identity))),
            None => builder.with_no_client_auth(),
        };
        (config.alpn_protocols, config.resumption) = (self.application_protocols.clone(), Resumption::disabled());
        // The name here serves only to tell the server, and an address is never told.
        let name = host.and_then(|host| ServerName::try_from(host.to_owned()).ok());
        ClientConnection::new(config.into(), name.unwrap_or(Ipv4Addr::UNSPECIFIED.into()))
    }

    pub fn serve(
        &self,
        hello: &ClientHello,
        demand: Demand,
        refusal: &Arc<OnceLock<Refusal>>,
    ) -> Result<ServerConfig, Error> {
        let verifier = self.verifier(demand, None, refusal);
        let builder = ServerConfig::builder_with_provider(verifier.provider.clone());
        let builder = builder.with_protocol_versions(&self.versions())?.with_client_cert_verifier(verifier);
        let mut config = match self.identity.clone() {
            Some(identity) => builder.with_cert_resolver(Arc::new(SingleCertAndKey::from(identity))),
            None => builder.with_cert_resolver(Arc::new(ResolvesServerCertUsingSni::new())),
        };
        // With none in common the handshake goes on without one, where rustls would end it.
        let is_offered = |own: &&Vec<u8>| hello.alpn().into_iter().flatten().any(|offered| offered == *own);
        config.alpn_protocols = self.application_protocols.iter().filter(is_offered).cloned().collect();
        config.ignore_client_order = self.options & PREFERS_SERVERS_CIPHERS != 0;
        (config.session_storage, config.send_tls13_tickets) = (Arc::new(NoServerSessionStorage {}), 0);
        Ok(config)
    }
}
