//! `_ssl._SSLContext`: the settings that connections are made with.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use rustls::crypto::ring;
use rustls::pki_types::CertificateDer;
use rustls::sign::CertifiedKey;

use crate::bio::Bio;
use crate::connection::Connection;
use crate::der::Fields;
use crate::settings::{CLIENT_PROTOCOL, Demand, NEWEST, SERVER_PROTOCOL, Settings, TLS_1_2};
use crate::transport::Transport;
use crate::trust::{self, Trust};
use crate::{certificate, ciphers, errors};

pub static CONTEXT: TypeDef = TypeDef::of::<Context>("_ssl._SSLContext")
    .doc("The settings that connections are made with.")
    .members(&[methods::MEMBERS, attributes::MEMBERS])
    .subclassable();

#[derive(Trace, Payload)]
#[payload(CONTEXT)]
pub struct Context {
    /// No Python code runs while it is borrowed.
    #[untraced]
    pub settings: RefCell<Settings>,
    pub name_callback: Slot<Value>,
}

impl Context {
    fn change_trust<T>(&self, change: impl FnOnce(&mut Trust) -> T) -> T {
        change(Arc::make_mut(&mut self.settings.borrow_mut().trust))
    }

    fn trust_all(&self, certificates: Vec<CertificateDer<'static>>) -> PyResult<()> {
        if self.change_trust(|trust| trust.add(certificates)) {
            Ok(())
        } else {
            Err(errors::plain("malformed certificate"))
        }
    }

    fn authorities(&self) -> Vec<CertificateDer<'static>> {
        let mut all = self.settings.borrow().trust.certificates.clone();
        all.retain(|certificate| Fields::read(certificate).is_some_and(|fields| fields.is_authority()));
        all
    }
}

/// Certificates in DER, one after another.
fn split_certificates(mut bytes: &[u8]) -> Option<Vec<CertificateDer<'static>>> {
    let mut certificates = Vec::new();
    while certificates.is_empty() || !bytes.is_empty() {
        let end = crate::der::elements(bytes).next()?.content.as_ptr_range().end;
        certificates.push(bytes.split_off(..end.addr() - bytes.as_ptr().addr())?.to_vec().into());
    }
    Some(certificates)
}

#[builtins("_ssl._SSLContext")]
mod methods {
    use super::*;

    #[def("__new__(cls, protocol, /)")]
    fn new(class: &Obj<Class>, protocol: i64) -> PyResult<Obj<Context>> {
        let (deprecated, oldest, newest) = match protocol {
            CLIENT_PROTOCOL | SERVER_PROTOCOL => (None, TLS_1_2, NEWEST),
            2 => (Some("TLS"), TLS_1_2, NEWEST),
            3 | 4 => fail!(ValueError, "TLS before version 1.2 is not supported"),
            5 => (Some("TLSv1_2"), TLS_1_2, TLS_1_2),
            _ => fail!(ValueError, "invalid or unsupported protocol version {protocol}"),
        };
        if let Some(name) = deprecated {
            exceptions::warn(&exc::DeprecationWarning, format!("ssl.PROTOCOL_{name} is deprecated"), 2)?;
        }
        let settings = Settings::new(protocol, oldest, newest).into();
        Obj::with_class(class, Context { settings, name_callback: Slot::new(Value::NONE) })
    }

    #[def("_wrap_socket(self, /, sock, server_side, server_hostname=None, *, owner=None, session=None)")]
    fn wrap_socket(
        this: &Obj<Context>,
        socket: &Value,
        serves: bool,
        host: Option<&str>,
        owner: &Value,
        session: &Value,
    ) -> PyResult {
        crate::connection::refuse_session(session)?;
        Connection::create(this, Transport::over_socket(socket)?, serves, host, owner)
    }

    #[def("_wrap_bio(self, /, incoming, outgoing, server_side, server_hostname=None, *, owner=None, session=None)")]
    fn wrap_bio(
        this: &Obj<Context>,
        incoming: &Obj<Bio>,
        outgoing: &Obj<Bio>,
        serves: bool,
        host: Option<&str>,
        owner: &Value,
        session: &Value,
    ) -> PyResult {
        crate::connection::refuse_session(session)?;
        Connection::create(this, Transport::in_memory(incoming, outgoing), serves, host, owner)
    }

    /// Loads this end's certificates and its key, which may be in the same file.
    #[def("load_cert_chain(self, /, certfile, keyfile=None, password=None)")]
    fn load_cert_chain(this: &Obj<Context>, chain: &Value, key: Option<&Value>, _password: &Value) -> PyResult<()> {
        let certificates = trust::certificates(&trust::read_file(chain)?)?;
        let key = trust::private_key(&trust::read_file(key.unwrap_or(chain))?)?;
        let identity = CertifiedKey::from_der(certificates, key, &crate::settings::provider());
        let identity = identity.map_err(|error| errors::from_tls(&error, None))?;
        this.settings.borrow_mut().identity = Some(identity.into());
        Ok(())
    }

    /// Trusts the certificates in a file, in a folder, or in text (PEM) or bytes (DER).
    #[def("load_verify_locations(self, /, cafile=None, capath=None, cadata=None)")]
    fn load_verify_locations(
        this: &Obj<Context>,
        file: Option<&Value>,
        folder: Option<&Value>,
        data: Option<&Value>,
    ) -> PyResult<()> {
        if file.or(folder).or(data).is_none() {
            fail!(TypeError, "cafile, capath and cadata cannot be all omitted");
        }
        if let Some(data) = data {
            let certificates = match data.downcast::<Str>() {
                Some(text) => Some(trust::certificates(text.as_bytes())?),
                None => split_certificates(&BytesLike::of(data)?.bytes()),
            };
            this.trust_all(certificates.ok_or_else(|| errors::plain("cadata does not contain a certificate"))?)?;
        }
        if let Some(file) = file {
            let certificates = trust::certificates(&trust::read_file(file)?)?;
            // One that cannot be read does not spoil a bundle of many.
            this.change_trust(|trust| trust.add(certificates));
        }
        if let Some(folder) = folder.map(path::resolve).transpose()? {
            this.change_trust(|trust| trust.add_folder(OsStr::from_bytes(folder.as_bytes()).as_ref()));
        }
        Ok(())
    }

    /// Trusts the system's certificates, or those that SSL_CERT_FILE and SSL_CERT_DIR name.
    #[def("set_default_verify_paths(self, /)")]
    fn set_default_verify_paths(this: &Obj<Context>) {
        this.change_trust(Trust::add_system);
    }

    /// How many certificates are trusted, and how many of those are authorities'.
    #[def("cert_store_stats(self, /)")]
    fn cert_store_stats(this: &Obj<Context>) -> PyResult<Obj<Dict>> {
        let (all, counts) = (this.settings.borrow().trust.certificates.len(), Dict::new());
        let rows = [("x509", all), ("crl", 0), ("x509_ca", this.authorities().len())];
        rows.into_iter().try_for_each(|(key, count)| counts.insert(&key.into(), count.into())).map(|()| counts)
    }

    /// The trusted certificates of authorities.
    #[def("get_ca_certs(self, /, binary_form=False)")]
    fn get_ca_certs(this: &Obj<Context>, is_binary: bool) -> PyResult<Vec<Value>> {
        let show = |it: &CertificateDer| {
            Ok(if is_binary { Bytes::from_slice(it).into() } else { certificate::describe(it)?.into() })
        };
        this.authorities().iter().map(show).collect()
    }

    /// Chooses the cipher suites of TLS 1.2, with a list in OpenSSL's language.
    #[def("set_ciphers(self, cipherlist, /)")]
    fn set_ciphers(this: &Obj<Context>, list: &str) -> PyResult<()> {
        let chosen = ciphers::select(list).ok_or_else(|| errors::plain("No cipher can be selected."))?;
        this.settings.borrow_mut().ciphers = chosen;
        Ok(())
    }

    /// The cipher suites that may be used.
    #[def("get_ciphers(self, /)")]
    fn get_ciphers(this: &Obj<Context>) -> PyResult<Vec<Value>> {
        let ciphers = this.settings.borrow().ciphers.clone();
        ciphers.into_iter().map(ciphers::Cipher::describe).collect()
    }

    /// Allows only this curve for exchanging keys.
    #[def("set_ecdh_curve(self, name, /)")]
    fn set_ecdh_curve(this: &Obj<Context>, name: &Value) -> PyResult<()> {
        let group = match &path::native(name)?[..] {
            b"prime256v1" => ring::kx_group::SECP256R1,
            b"secp384r1" => ring::kx_group::SECP384R1,
            b"X25519" => ring::kx_group::X25519,
            _ => fail!(ValueError, "unknown elliptic curve name {}", ops::repr(name)?),
        };
        this.settings.borrow_mut().groups = vec![group];
        Ok(())
    }

    /// Each name comes after its length.
    #[def("_set_alpn_protocols(self, protos, /)")]
    fn set_alpn_protocols(this: &Obj<Context>, packed: BytesLike) {
        let packed = packed.bytes();
        let mut rest = &packed[..];
        let names = std::iter::from_fn(|| {
            let length = usize::from(*rest.split_off_first()?);
            rest.split_off(..length).map(<[u8]>::to_vec)
        });
        this.settings.borrow_mut().application_protocols = names.filter(|name| !name.is_empty()).collect();
    }
}

#[builtins("_ssl._SSLContext")]
mod attributes {
    use super::*;

    #[getter("protocol")]
    fn protocol(this: &Obj<Context>) -> i64 {
        this.settings.borrow().protocol
    }

    /// Whether a server's certificate must be valid for its name.
    #[getter("check_hostname")]
    fn checks_host(this: &Obj<Context>) -> bool {
        this.settings.borrow().checks_host
    }

    #[setter("check_hostname")]
    fn set_checks_host(this: &Obj<Context>, checks: bool) {
        let mut settings = this.settings.borrow_mut();
        settings.checks_host = checks;
        if checks && settings.demand == Demand::Nothing {
            settings.demand = Demand::Required;
        }
    }

    #[getter("verify_mode")]
    fn demand(this: &Obj<Context>) -> i64 {
        this.settings.borrow().demand as i64
    }

    #[setter("verify_mode")]
    fn set_demand(this: &Obj<Context>, mode: i64) -> PyResult<()> {
        let demand = match mode {
            0 if checks_host(this) => {
                fail!(ValueError, "Cannot set verify_mode to CERT_NONE when check_hostname is enabled.")
            }
            0 => Demand::Nothing,
            1 => Demand::Optional,
            2 => Demand::Required,
            _ => fail!(ValueError, "invalid value for verify_mode"),
        };
        this.settings.borrow_mut().demand = demand;
        Ok(())
    }

    #[getter("verify_flags")]
    fn verify_flags(this: &Obj<Context>) -> i64 {
        this.settings.borrow().verify_flags
    }

    #[setter("verify_flags")]
    fn set_verify_flags(this: &Obj<Context>, flags: i64) -> PyResult<()> {
        const CHECKS_REVOCATION: i64 = 0xC;
        if flags & CHECKS_REVOCATION != 0 {
            fail!(NotImplementedError, "lists of revoked certificates are not supported");
        }
        this.settings.borrow_mut().verify_flags = flags;
        Ok(())
    }

    #[getter("options")]
    fn options(this: &Obj<Context>) -> i64 {
        this.settings.borrow().options
    }

    #[setter("options")]
    fn set_options(this: &Obj<Context>, options: i64) {
        this.settings.borrow_mut().options = options;
    }

    #[getter("_host_flags")]
    fn host_flags(this: &Obj<Context>) -> i64 {
        this.settings.borrow().host_flags
    }

    #[setter("_host_flags")]
    fn set_host_flags(this: &Obj<Context>, flags: i64) {
        this.settings.borrow_mut().host_flags = flags;
    }

    /// `lowest` and `highest` are what MINIMUM_SUPPORTED and MAXIMUM_SUPPORTED come to.
    fn version(this: &Obj<Context>, given: i64, lowest: i64, highest: i64) -> PyResult<i64> {
        match given {
            _ if protocol(this) == 5 => {
                fail!(ValueError, "The context's protocol doesn't support modification of highest and lowest version.")
            }
            -2 => Ok(lowest),
            NEWEST => Ok(highest),
            0x300..=0x304 => Ok(given),
            _ => fail!(ValueError, "Unsupported TLS/SSL version {given:#x}"),
        }
    }

    #[getter("minimum_version")]
    fn oldest(this: &Obj<Context>) -> i64 {
        this.settings.borrow().oldest
    }

    #[setter("minimum_version")]
    fn set_oldest(this: &Obj<Context>, given: i64) -> PyResult<()> {
        version(this, given, -2, 0x304).map(|version| this.settings.borrow_mut().oldest = version)
    }

    #[getter("maximum_version")]
    fn newest(this: &Obj<Context>) -> i64 {
        this.settings.borrow().newest
    }

    #[setter("maximum_version")]
    fn set_newest(this: &Obj<Context>, given: i64) -> PyResult<()> {
        version(this, given, TLS_1_2, NEWEST).map(|version| this.settings.borrow_mut().newest = version)
    }

    /// None, which says that a client cannot be asked for its certificate after the handshake.
    #[getter("post_handshake_auth")]
    fn post_handshake_auth(_: &Obj<Context>) {}

    /// Called with the socket, the name that the client asks for and this context, before a server answers.
    #[getter("sni_callback")]
    fn name_callback(this: &Obj<Context>) -> Value {
        this.name_callback.get()
    }

    #[setter("sni_callback")]
    fn set_name_callback(this: &Obj<Context>, callback: &Value) -> PyResult<()> {
        if protocol(this) == CLIENT_PROTOCOL {
            fail!(ValueError, "sni_callback cannot be set on TLS_CLIENT context");
        }
        if !callback.is_none() && !ops::is_callable(callback) {
            fail!(TypeError, "not a callable object");
        }
        this.name_callback.set(callback.clone());
        Ok(())
    }
}
