//! `_ssl._SSLContext`: the settings that connections are made with.

mod attributes;

use std::cell::{Cell, RefCell, RefMut};
use std::path::PathBuf;
use std::sync::Arc;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::os::{self, bundle, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use rustls::crypto::ring;
use x509_cert::der::Decode;
use x509_cert::der::asn1::AnyRef;

use crate::bio::Bio;
use crate::connection::Connection;
use crate::identity::{self, Identity, Password};
use crate::settings::{CLIENT_PROTOCOL, NEWEST, Rules, SERVER_PROTOCOL, Settings, TLS_1_2};
use crate::transport::Transport;
use crate::trust::{self, Store, Trust};
use crate::x509::{Authority, Certificate, key};
use crate::{certificate, ciphers, errors, pem};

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
    key_log_path: Slot<Value>,
    /// Those of clients, and those of servers.
    #[untraced]
    pub handshakes: [Handshakes; 2],
}

#[derive(Default)]
pub struct Handshakes {
    pub started: Cell<usize>,
    pub completed: Cell<usize>,
}

impl Context {
    fn rules(&self) -> RefMut<'_, Rules> {
        RefMut::map(self.settings.borrow_mut(), |settings| &mut settings.rules)
    }

    fn trust(&self) -> Arc<Trust> {
        self.settings.borrow().trust.clone()
    }

    fn authorities(&self) -> Vec<Arc<Certificate>> {
        self.trust().store().certificates.iter().filter(|it| it.authority() != Authority::No).cloned().collect()
    }
}

/// What `trust::read_file` needs to find a path that a program names.
fn locate(path: &Value) -> PyResult<PathBuf> {
    let native = if bundle::find(path)?.is_some() { path::native(path)? } else { path::resolve(path)?.into_bytes() };
    Ok(path::as_path(&native).into_owned())
}

/// As `locate`, for an argument whose name a TypeError should tell.
fn locate_argument(path: &Value, name: &str) -> PyResult<PathBuf> {
    locate(path).unless(&exc::TypeError)?.ok_or_else(|| error!(TypeError, "{name} should be a valid filesystem path"))
}

pub fn read_file(path: &Value, name: &str) -> PyResult<Vec<u8>> {
    trust::read_file(&locate_argument(path, name)?).map_err(os::failure)
}

/// The certificates in `cadata`: text in PEM, or bytes in DER one after another.
fn split_certificates(data: &Value) -> PyResult<Vec<Option<Vec<u8>>>> {
    let text = data.downcast::<Str>().map(|text| text.as_bytes());
    let bytes = match (text, BytesLike::find(data)?) {
        (Some(text), _) if text.is_ascii() => text.to_vec(),
        (None, Some(bytes)) => bytes.bytes().to_vec(),
        _ => fail!(TypeError, "cadata should be an ASCII string or a bytes-like object"),
    };
    if bytes.is_empty() {
        fail!(ValueError, "Empty certificate data");
    }
    let mut rest = &bytes[..];
    let mut found: Vec<_> = if text.is_some() {
        pem::sections(std::mem::take(&mut rest))
            .into_iter()
            .filter(|it| it.is_certificate())
            .map(|it| it.content)
            .collect()
    } else {
        let mut next = || rest.split_off(..rest.len() - AnyRef::from_der_partial(rest).ok()?.1.len());
        std::iter::from_fn(|| next().map(|it| Some(it.to_vec()))).collect()
    };
    if found.is_empty() {
        let cause = if text.is_some() { "no start line" } else { "not enough data" };
        return Err(errors::plain(&format!("{cause}: cadata does not contain a certificate")));
    }
    found.extend((!rest.is_empty()).then_some(None));
    Ok(found)
}

fn dict<const N: usize>(counts: [(&str, usize); N]) -> PyResult<Obj<Dict>> {
    let dict = Dict::new();
    counts.into_iter().try_for_each(|(key, count)| dict.insert(&key.into(), count.into())).map(|()| dict)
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
        let (name_callback, key_log_path) = (Slot::new(Value::NONE), Slot::new(Value::NONE));
        Obj::with_class(class, Context { settings, name_callback, key_log_path, handshakes: Default::default() })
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
    fn load_cert_chain(
        this: &Obj<Context>,
        chain: &Value,
        key: Option<&Value>,
        password: Option<&Value>,
    ) -> PyResult<()> {
        let (password, level) = (Password::new(password)?, this.settings.borrow().level);
        let certificates = identity::decode_chain(&read_file(chain, "certfile")?)?;
        identity::check_strength(&certificates, level)?;
        let key = identity::decode_key(&read_file(key.unwrap_or(chain), "keyfile")?, password)?;
        let identity = Identity::new(certificates, key)?;
        let identities = &mut this.settings.borrow_mut().identities;
        identities.retain(|other| other.key.algorithm() != identity.key.algorithm());
        identities.insert(0, identity);
        Ok(())
    }

    /// Only checks the file: no cipher suite here uses such a group.
    #[def("load_dh_params(self, path, /)")]
    fn load_dh_params(this: &Obj<Context>, path: &Value) -> PyResult<()> {
        let file = trust::read_file(&locate(path)?).map_err(|error| exceptions::os_error(&error, &[path]))?;
        let section = pem::sections(&file).into_iter().find(|section| section.label.ends_with("DH PARAMETERS"));
        let section = section.ok_or_else(|| errors::from_library("PEM", "NO_START_LINE"))?;
        let bits = section.content.and_then(|content| key::modulus_bits(&content).ok());
        let (bits, level) = (bits.ok_or_else(|| errors::in_pem("bad parameters"))?, this.settings.borrow().level);
        if level.allows(key::modulus_security_bits(bits)) { Ok(()) } else { Err(errors::because("DH_KEY_TOO_SMALL")) }
    }

    /// Raises NotImplementedError.
    #[def("set_psk_client_callback(self, /, *args, **kwargs)")]
    #[def("set_psk_server_callback(self, /, *args, **kwargs)")]
    fn set_psk_callback(_: &Obj<Context>, _: &[Value], _: Keywords) -> PyResult<()> {
        fail!(NotImplementedError, "TLS-PSK is not supported")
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
        let (folder, trust) = (folder.map(|folder| locate_argument(folder, "capath")).transpose()?, this.trust());
        for content in data.map(split_certificates).transpose()?.unwrap_or_default() {
            let certificate = content.and_then(|content| Certificate::decode(&content).ok());
            let certificate = certificate.ok_or_else(|| errors::plain("cadata contains a malformed certificate"))?;
            trust.store().add_certificate(certificate.into());
        }
        if let Some(file) = file {
            let loaded = Store::decode(&read_file(file, "cafile")?);
            let loaded = loaded.ok_or_else(|| errors::in_pem("a certificate or a revocation list is malformed"))?;
            if loaded.certificates.is_empty() && loaded.lists.is_empty() {
                return Err(errors::from_library("X509", "NO_CERTIFICATE_OR_CRL_FOUND"));
            }
            trust.store().merge(loaded);
        }
        if let Some(folder) = folder {
            trust.store().add_folders(folder.as_os_str());
        }
        Ok(())
    }

    /// Trusts the system's certificates, or those that SSL_CERT_FILE and SSL_CERT_DIR name.
    #[def("set_default_verify_paths(self, /)")]
    fn set_default_verify_paths(this: &Obj<Context>) {
        this.trust().store().add_system();
    }

    /// How many certificates and revocation lists are loaded, and how many of the certificates are authorities'.
    #[def("cert_store_stats(self, /)")]
    fn cert_store_stats(this: &Obj<Context>) -> PyResult<Obj<Dict>> {
        let certificates = this.trust().store().certificates.len();
        let lists = this.trust().store().lists.len();
        dict([("x509", certificates), ("crl", lists), ("x509_ca", this.authorities().len())])
    }

    /// How many handshakes were started and completed. There is no cache of sessions, and no renegotiation.
    #[def("session_stats(self, /)")]
    fn session_stats(this: &Obj<Context>) -> PyResult<Obj<Dict>> {
        let [clients, servers] = &this.handshakes;
        dict([
            ("number", 0),
            ("connect", clients.started.get()),
            ("connect_good", clients.completed.get()),
            ("connect_renegotiate", 0),
            ("accept", servers.started.get()),
            ("accept_good", servers.completed.get()),
            ("accept_renegotiate", 0),
            ("hits", 0),
            ("misses", 0),
            ("timeouts", 0),
            ("cache_full", 0),
        ])
    }

    /// The trusted certificates of authorities.
    #[def("get_ca_certs(self, /, binary_form=False)")]
    fn get_ca_certs(this: &Obj<Context>, is_binary: bool) -> PyResult<Vec<Value>> {
        let show = |it: &Arc<Certificate>| {
            Ok(if is_binary { Bytes::from_slice(&it.bytes).into() } else { certificate::describe(it)?.into() })
        };
        this.authorities().iter().map(show).collect()
    }

    /// Chooses the cipher suites of TLS 1.2 and the security level, with a list in OpenSSL's language.
    #[def("set_ciphers(self, cipherlist, /)")]
    fn set_ciphers(this: &Obj<Context>, list: &str) -> PyResult<()> {
        let (chosen, level) = ciphers::select(list).ok_or_else(|| errors::plain("No cipher can be selected."))?;
        let mut settings = this.settings.borrow_mut();
        (settings.ciphers, settings.level) = (chosen, level.unwrap_or(settings.level));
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
        this.rules().groups = vec![group];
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
