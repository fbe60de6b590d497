//! What a context holds, and the configuration of rustls that it comes to for one connection.

use std::net::Ipv4Addr;
use std::sync::{Arc, OnceLock};

use rustls::client::Resumption;
use rustls::crypto::{CryptoProvider, SupportedKxGroup, ring};
use rustls::pki_types::ServerName;
use rustls::server::{ClientHello, NoServerSessionStorage, ResolvesServerCertUsingSni};
use rustls::sign::SingleCertAndKey;
use rustls::{
    ClientConfig, ClientConnection, Error, NamedGroup, NoKeyLog, ServerConfig, SupportedProtocolVersion, version,
};

use crate::ciphers::{self, Cipher};
use crate::identity::{ClientIdentities, Identity};
use crate::trust::Trust;
use crate::verifier::Verifier;
use crate::verify::host::{self, Host};
use crate::verify::{Policy, Purpose, flag};
use crate::x509::key::SecurityLevel;

pub const CLIENT_PROTOCOL: i64 = 16;
pub const SERVER_PROTOCOL: i64 = 17;
pub const NEWEST: i64 = -1;
pub const TLS_1_2: i64 = 0x303;

/// The bits of `options`.
pub mod option {
    pub const DEFAULT: u64 = 0x8252_0050;
    pub const IGNORE_UNEXPECTED_END: u64 = 0x80;
    /// `OP_LEGACY_SERVER_CONNECT`, and OpenSSL's `ALLOW_UNSAFE_LEGACY_RENEGOTIATION`, which implies it.
    pub const ALLOW_LEGACY_SERVER: u64 = 0x4_0004;
    pub const SERVERS_PREFERENCE: u64 = 0x40_0000;
    pub const NO_TLS_1_2: u64 = 0x800_0000;
    pub const NO_TLS_1_3: u64 = 0x2000_0000;
    /// Those of OpenSSL that Python has no name for, and that would make a difference here: no extended master secret,
    /// erasing what was read, and preferring ChaCha20.
    pub const UNSUPPORTED: u64 = 0x20_0003;
    pub const NO_SOME_VERSION: u64 = 0x3E00_0000;
}

/// Each with its number, and the option that turns it off.
static VERSIONS: [(&SupportedProtocolVersion, i64, u64); 2] =
    [(&version::TLS13, 0x304, option::NO_TLS_1_3), (&version::TLS12, TLS_1_2, option::NO_TLS_1_2)];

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

/// What a connection copies from the context that makes it, and keeps if it is given another.
#[derive(Clone)]
pub struct Rules {
    pub demand: Demand,
    pub checks_host: bool,
    pub options: u64,
    pub verify_flags: u64,
    pub host_flags: u64,
    pub oldest: i64,
    pub newest: i64,
    pub groups: Vec<&'static dyn SupportedKxGroup>,
}

/// All but the rules are read from the context that a connection has when its handshake starts.
pub struct Settings {
    pub protocol: i64,
    pub rules: Rules,
    pub level: SecurityLevel,
    pub ciphers: Vec<Cipher>,
    pub application_protocols: Vec<Vec<u8>>,
    pub trust: Arc<Trust>,
    /// At most one for each kind of key, the latest first.
    pub identities: Vec<Identity>,
    pub key_log: Arc<dyn rustls::KeyLog>,
}

impl Rules {
    pub fn versions(&self) -> Vec<&'static SupportedProtocolVersion> {
        let range = self.oldest..=if self.newest == NEWEST { i64::MAX } else { self.newest };
        let allowed = VERSIONS.iter().filter(|(_, number, off)| range.contains(number) && self.options & off == 0);
        allowed.map(|(version, ..)| *version).collect()
    }
}

impl Settings {
    pub fn new(protocol: i64, oldest: i64, newest: i64) -> Settings {
        let checks_host = protocol == CLIENT_PROTOCOL;
        Settings {
            protocol,
            rules: Rules {
                demand: if checks_host { Demand::Required } else { Demand::Nothing },
                checks_host,
                options: option::DEFAULT,
                verify_flags: flag::TRUSTED_FIRST,
                host_flags: host::flag::NO_PARTIAL_WILDCARDS,
                oldest,
                newest,
                groups: ring::DEFAULT_KX_GROUPS.to_vec(),
            },
            level: SecurityLevel(2),
            ciphers: ciphers::all(),
            application_protocols: Vec::new(),
            trust: Arc::default(),
            identities: Vec::new(),
            key_log: Arc::new(NoKeyLog),
        }
    }

    /// `purpose` is the other end's.
    pub fn verifier(&self, rules: &Rules, purpose: Purpose, host: Option<&str>) -> Arc<Verifier> {
        let policy = Policy {
            trust: self.trust.clone(),
            purpose,
            flags: rules.verify_flags,
            level: self.level,
            host: host.filter(|_| rules.checks_host).map(Host::new),
            host_flags: rules.host_flags,
        };
        Arc::new(Verifier { policy, demand: rules.demand, verdict: OnceLock::new() })
    }

    fn usable_ciphers(&self, rules: &Rules) -> impl Iterator<Item = Cipher> {
        let versions = rules.versions();
        let is_usable =
            move |cipher: &Cipher| self.level.allows(cipher.bits()) && versions.contains(&cipher.0.version());
        self.ciphers.iter().copied().filter(is_usable)
    }

    /// In the client's order.
    pub fn shared_ciphers(&self, hello: &ClientHello) -> Vec<Cipher> {
        let own = |offered| self.ciphers.iter().copied().find(|cipher| cipher.0.suite() == offered);
        hello.cipher_suites().iter().copied().filter_map(own).collect()
    }

    fn provider(&self, rules: &Rules) -> Arc<CryptoProvider> {
        let bits = |group: &dyn SupportedKxGroup| if group.name() == NamedGroup::secp384r1 { 192 } else { 128 };
        let kx_groups = rules.groups.iter().copied().filter(|group| self.level.allows(bits(*group))).collect();
        let cipher_suites = self.usable_ciphers(rules).map(|cipher| cipher.0).collect();
        CryptoProvider { cipher_suites, kx_groups, ..provider() }.into()
    }

    pub fn connect(
        &self,
        rules: &Rules,
        verifier: &Arc<Verifier>,
        host: Option<&str>,
    ) -> Result<ClientConnection, Error> {
        let identities = self.identities.iter().map(|identity| identity.certified_key(&verifier.policy)).collect();
        let mut config = ClientConfig::builder_with_provider(self.provider(rules))
            .with_protocol_versions(&rules.versions())?
            .dangerous()
            .with_custom_certificate_verifier(verifier.clone())
            .with_client_cert_resolver(Arc::new(ClientIdentities(identities)));
        (config.alpn_protocols, config.resumption) = (self.application_protocols.clone(), Resumption::disabled());
        config.key_log = self.key_log.clone();
        // The name here serves only to tell the server, and an address is never told.
        let name = host.and_then(|host| ServerName::try_from(host.to_owned()).ok());
        ClientConnection::new(config.into(), name.unwrap_or(Ipv4Addr::UNSPECIFIED.into()))
    }

    /// One whose key goes with a cipher suite and a signature scheme that the client offers. A curve beats RSA.
    fn identity_for(&self, rules: &Rules, hello: &ClientHello) -> Option<&Identity> {
        let mut shared = self.usable_ciphers(rules).collect::<Vec<_>>();
        shared.retain(|cipher| hello.cipher_suites().contains(&cipher.0.suite()));
        self.identities.iter().min_by_key(|identity| {
            let algorithm = identity.key.algorithm();
            let is_usable = identity.key.choose_scheme(hello.signature_schemes()).is_some()
                && shared.iter().any(|cipher| cipher.0.usable_for_signature_algorithm(algorithm));
            (!is_usable, algorithm == rustls::SignatureAlgorithm::RSA)
        })
    }

    pub fn serve(&self, rules: &Rules, verifier: &Arc<Verifier>, hello: &ClientHello) -> Result<ServerConfig, Error> {
        let builder = ServerConfig::builder_with_provider(self.provider(rules));
        let builder = builder.with_protocol_versions(&rules.versions())?.with_client_cert_verifier(verifier.clone());
        let mut config = match self.identity_for(rules, hello).map(|it| it.certified_key(&verifier.policy)) {
            Some(identity) => builder.with_cert_resolver(Arc::new(SingleCertAndKey::from(identity))),
            None => builder.with_cert_resolver(Arc::new(ResolvesServerCertUsingSni::new())),
        };
        // With none in common the handshake goes on without one, where rustls would end it.
        let is_offered = |own: &&Vec<u8>| hello.alpn().into_iter().flatten().any(|offered| offered == *own);
        config.alpn_protocols = self.application_protocols.iter().filter(is_offered).cloned().collect();
        config.ignore_client_order = rules.options & option::SERVERS_PREFERENCE != 0;
        config.key_log = self.key_log.clone();
        // Without resumption, every connection is judged by the settings of its own time.
        (config.session_storage, config.send_tls13_tickets) = (Arc::new(NoServerSessionStorage {}), 0);
        Ok(config)
    }
}
