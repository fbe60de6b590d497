//! `_ssl._SSLSocket`: one end of a TLS connection, behind both `SSLSocket` and `SSLObject`.

use std::cell::OnceCell;
use std::sync::Arc;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::memory::weak::Weak;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use rustls::AlertDescription;
use rustls::server::ClientHello;

use crate::certificate::{self, Encoded};
use crate::ciphers::Cipher;
use crate::context::{Context, Handshakes};
use crate::errors::{self, undeleted};
use crate::settings::{CLIENT_PROTOCOL, Demand, Rules, SERVER_PROTOCOL};
use crate::stream::Stream;
use crate::transport::{Transport, refer_weakly};
use crate::verifier::Verifier;
use crate::verify::Purpose;

pub static CONNECTION: TypeDef =
    TypeDef::of::<Connection>("_ssl._SSLSocket").doc("One end of a TLS connection.").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CONNECTION)]
pub struct Connection {
    pub context: Slot<Obj<Context>>,
    pub transport: Transport,
    #[untraced]
    pub stream: Stream,
    #[untraced]
    pub rules: Rules,
    /// Set when the handshake has been configured.
    #[untraced]
    verifier: OnceCell<Arc<Verifier>>,
    /// Of a server, once it has heard the client.
    #[untraced]
    shared_ciphers: OnceCell<Vec<Cipher>>,
    pub serves: bool,
    #[untraced]
    host: Option<String>,
    owner: Option<Obj<Weak>>,
}

pub fn refuse_session(session: &Value) -> PyResult<()> {
    if session.is_none() { Ok(()) } else { fail!(TypeError, "Value is not a SSLSession.") }
}

impl Connection {
    pub fn create(
        context: &Obj<Context>,
        transport: Transport,
        serves: bool,
        host: Option<&str>,
        owner: &Value,
    ) -> PyResult {
        let (protocol, rules) = (context.settings.borrow().protocol, context.settings.borrow().rules.clone());
        match (serves, protocol) {
            (true, CLIENT_PROTOCOL) => {
                Err(errors::plain("Cannot create a server socket with a PROTOCOL_TLS_CLIENT context"))
            }
            (false, SERVER_PROTOCOL) => {
                Err(errors::plain("Cannot create a client socket with a PROTOCOL_TLS_SERVER context"))
            }
            _ => Ok(()),
        }?;
        match host {
            None | Some("") if rules.checks_host && !serves => {
                fail!(ValueError, "check_hostname requires server_hostname")
            }
            Some(_) if serves => fail!(ValueError, "server_hostname can only be specified in client mode"),
            Some(host) if host.contains('\0') => {
                fail!(TypeError, "argument must be encoded string without null bytes, not str")
            }
            Some(host) if host.is_empty() || host.starts_with('.') => {
                fail!(ValueError, "server_hostname cannot be an empty string or start with a leading dot.")
            }
            _ => {}
        }
        Ok(Value::new(Connection {
            owner: (!owner.is_none()).then(|| refer_weakly(owner)).transpose()?,
            context: Slot::new(context.clone()),
            transport,
            stream: Stream::default(),
            rules,
            verifier: OnceCell::new(),
            shared_ciphers: OnceCell::new(),
            serves,
            host: host.map(str::to_owned),
        }))
    }

    pub fn count_handshake(&self, counter: fn(&Handshakes) -> &std::cell::Cell<usize>) {
        counter(&self.context.get().handshakes[usize::from(self.serves)]).update(|count| count + 1);
    }

    pub fn configure_client(&self) -> Result<rustls::ClientConnection, rustls::Error> {
        let (context, host) = (self.context.get(), self.host.as_deref());
        let settings = context.settings.borrow();
        let verifier = self.verifier.get_or_init(|| settings.verifier(&self.rules, Purpose::Server, host));
        settings.connect(&self.rules, verifier, host)
    }

    pub fn configure_server(&self, hello: &ClientHello) -> Result<rustls::ServerConfig, rustls::Error> {
        let context = self.context.get();
        let settings = context.settings.borrow();
        self.shared_ciphers.get_or_init(|| settings.shared_ciphers(hello));
        let verifier = self.verifier.get_or_init(|| settings.verifier(&self.rules, Purpose::Client, None));
        settings.serve(&self.rules, verifier, hello)
    }

    /// A verdict on the certificates says more than the error that rustls passes on.
    pub fn exception_for(&self, error: &rustls::Error) -> Raised {
        match self.verifier.get().and_then(|verifier| verifier.verdict.get()) {
            Some(Err(refusal)) => errors::refused(*refusal, self.host.as_deref().unwrap_or_default()),
            _ => errors::from_tls(error),
        }
    }

    fn owner(&self) -> Option<Value> {
        self.owner.as_ref().map_or_else(|| self.transport.socket(), |owner| owner.target())
    }

    /// Tells the context's callback which name the client asks for. Gives the alert with which to refuse it, if any.
    pub fn consult_callback(&self, name: Option<&str>) -> Option<u8> {
        let context = self.context.get();
        let callback = Some(context.name_callback.get()).filter(|callback| !callback.is_none())?;
        let report = |raised, alert: AlertDescription| {
            exceptions::report_unraisable(
                raised,
                "in ssl servername callback while calling set SNI callback",
                &callback,
            );
            u8::from(alert)
        };
        let Some(owner) = self.owner() else { return Some(AlertDescription::InternalError.into()) };
        match ops::call(&callback, [&owner, &name.into(), context.as_value()]) {
            Ok(answer) if answer.is_none() => None,
            Ok(answer) => {
                Some(ops::to_i64(&answer).map_or_else(|it| report(it, AlertDescription::InternalError), |it| it as u8))
            }
            Err(raised) => Some(report(raised, AlertDescription::HandshakeFailure)),
        }
    }

    /// `read` must run no Python code.
    fn established<T>(&self, read: impl FnOnce(&rustls::Connection) -> Option<T>) -> Option<T> {
        self.stream.session.borrow().as_ref().filter(|session| !session.is_handshaking()).and_then(read)
    }

    fn cipher(&self) -> Option<Cipher> {
        self.established(|session| session.negotiated_cipher_suite()).map(Cipher)
    }

    fn peer_chain(&self) -> Option<Vec<Obj<Bytes>>> {
        self.established(|session| Some(session.peer_certificates()?.iter().map(|it| Bytes::from_slice(it)).collect()))
    }
}

#[builtins("_ssl._SSLSocket")]
mod methods {
    use super::*;

    /// Carries the handshake on until it is complete.
    #[def("do_handshake(self, /)")]
    fn do_handshake(this: &Obj<Connection>) -> PyResult<()> {
        this.shake_hands()
    }

    /// At most so many bytes. With a buffer they go there, and the result is their number.
    #[def("read(self, size, buffer=..., /)")]
    fn read(this: &Obj<Connection>, most: i64, buffer: Option<Writable>) -> PyResult {
        let read = |most| if most == 0 { Ok(Vec::new()) } else { this.read(most) };
        let most = usize::try_from(most);
        let Some(buffer) = buffer else {
            let bytes = read(most.map_err(|_| error!(ValueError, "size should not be negative"))?)?;
            return Ok(Bytes::from_vec(bytes).into());
        };
        let bytes = read(most.ok().filter(|most| *most > 0).unwrap_or(usize::MAX).min(buffer.size()))?;
        buffer.modify(|target| target[..bytes.len()].copy_from_slice(&bytes)).map(|()| bytes.len().into())
    }

    /// Sends bytes, and gives how many were taken.
    #[def("write(self, b, /)")]
    fn write(this: &Obj<Connection>, data: BytesLike) -> PyResult<usize> {
        this.write(&data.bytes())
    }

    /// How many bytes can be read without the transport.
    #[def("pending(self, /)")]
    fn pending(this: &Obj<Connection>) -> usize {
        this.stream.unread.get()
    }

    /// Ends TLS, and gives the socket beneath it.
    #[def("shutdown(self, /)")]
    fn shutdown(this: &Obj<Connection>) -> PyResult<Option<Value>> {
        this.close().map(|()| this.transport.socket())
    }

    /// The other end's certificate: its bytes, or its fields, of which there are none unless it was verified.
    #[def("getpeercert(self, der=False, /)")]
    fn getpeercert(this: &Obj<Connection>, is_binary: bool) -> PyResult {
        if !this.is_established() {
            fail!(ValueError, "handshake not done yet");
        }
        Ok(match this.peer_chain().into_iter().flatten().next() {
            None => Value::NONE,
            Some(leaf) if is_binary => leaf.into(),
            Some(_) if this.rules.demand == Demand::Nothing => Dict::new().into(),
            Some(leaf) => certificate::describe(&certificate::decode(leaf.as_slice())?)?.into(),
        })
    }

    /// The certificates as the other end sent them.
    #[def("get_unverified_chain(self, /)")]
    fn get_unverified_chain(this: &Obj<Connection>) -> Option<Vec<Value>> {
        this.peer_chain().map(|chain| chain.into_iter().map(|bytes| Value::new(Encoded(bytes))).collect())
    }

    /// The certificates from the other end's up to the trusted one.
    #[def("get_verified_chain(self, /)")]
    fn get_verified_chain(this: &Obj<Connection>) -> Option<Vec<Value>> {
        let path = this.established(|session| this.verifier.get()?.path(session.peer_certificates()?))?;
        Some(path.certificates.iter().map(|it| Value::new(Encoded(Bytes::from_slice(&it.bytes)))).collect())
    }

    /// At a server, the cipher suites that both ends have.
    #[def("shared_ciphers(self, /)")]
    fn shared_ciphers(this: &Obj<Connection>) -> Option<Vec<Value>> {
        this.shared_ciphers.get().map(|ciphers| ciphers.iter().map(|cipher| cipher.summary()).collect())
    }

    /// The name of the cipher suite, the version of TLS and the bits of the key.
    #[def("cipher(self, /)")]
    fn cipher(this: &Obj<Connection>) -> Option<Value> {
        this.cipher().map(Cipher::summary)
    }

    /// The version of TLS in use.
    #[def("version(self, /)")]
    fn version(this: &Obj<Connection>) -> Option<&'static str> {
        this.cipher().map(Cipher::protocol)
    }

    /// The application's protocol that both ends agreed on.
    #[def("selected_alpn_protocol(self, /)")]
    fn selected_alpn_protocol(this: &Obj<Connection>) -> Option<String> {
        this.established(|session| Some(String::from_utf8_lossy(session.alpn_protocol()?).into_owned()))
    }

    /// None: records are never compressed.
    #[def("compression(self, /)")]
    fn compression(_: &Obj<Connection>) {}

    /// None before the handshake, and otherwise an error: rustls does not give out the messages that it is made of.
    #[def("get_channel_binding(self, /, cb_type='tls-unique')")]
    fn get_channel_binding(this: &Obj<Connection>, kind: &str) -> PyResult<()> {
        if kind != "tls-unique" || this.is_established() {
            fail!(ValueError, "'{kind}' channel binding type not implemented");
        }
        Ok(())
    }

    /// Raises NotImplementedError.
    #[def("verify_client_post_handshake(self, /)")]
    fn verify_client_post_handshake(_: &Obj<Connection>) -> PyResult<()> {
        fail!(NotImplementedError, "Post-handshake auth is not supported")
    }

    /// The context. A callback for the server's name may choose another.
    #[getter("context")]
    fn context(this: &Obj<Connection>) -> Obj<Context> {
        this.context.get()
    }

    #[setter("context")]
    fn set_context(this: &Obj<Connection>, context: Option<&Obj<Context>>) -> PyResult<()> {
        undeleted(context).map(|context| this.context.set(context.clone()))
    }

    /// Whether this is the server's end.
    #[getter("server_side")]
    fn serves(this: &Obj<Connection>) -> bool {
        this.serves
    }

    /// The name that the client asks for.
    #[getter("server_hostname")]
    fn host(this: &Obj<Connection>) -> Option<String> {
        this.host.clone()
    }

    /// The SSLSocket or SSLObject in front of this.
    #[getter("owner")]
    fn owner(this: &Obj<Connection>) -> Option<Value> {
        this.owner()
    }

    /// None: sessions are not resumed.
    #[getter("session")]
    fn session(_: &Obj<Connection>) {}

    #[setter("session")]
    fn set_session(_: &Obj<Connection>, session: Option<&Value>) -> PyResult<()> {
        refuse_session(undeleted(session)?)
    }

    /// False: sessions are not resumed.
    #[getter("session_reused")]
    fn session_reused(_: &Obj<Connection>) -> bool {
        false
    }
}
