//! Moves records between rustls and the transport. One thread may read while another writes, so nothing stays borrowed
//! while the transport is called.

use std::cell::{Cell, RefCell, RefMut};
use std::io::{ErrorKind, Read, Write};
use std::time::Instant;

use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::prelude::*;
use rustls::server::{Accepted, AcceptedAlert, Acceptor};
use rustls::{AlertDescription, ProtocolVersion};

use crate::connection::Connection;
use crate::settings::option;
use crate::{errors, server_hello};

const HEADER_SIZE: usize = 5;
const HANDSHAKE_RECORD: u8 = 22;
/// A write to a socket takes no more, which bounds what waits here for a slow reader.
const LARGEST_WRITE: usize = 1 << 18;

#[derive(Default)]
pub struct Stream {
    has_started: Cell<bool>,
    /// The transport ended without a notice of closing.
    is_cut_off: Cell<bool>,
    /// A server has this until the client has said what it wants, and the session after that.
    acceptor: RefCell<Option<Acceptor>>,
    pub session: RefCell<Option<rustls::Connection>>,
    /// Of the record that is arriving: its header so far, and then how much of its body is still to come.
    header: RefCell<Vec<u8>>,
    missing: Cell<usize>,
    is_handshake_record: Cell<bool>,
    /// A client collects the server's first messages here, until it knows the version.
    server_hello: RefCell<Option<Vec<u8>>>,
    /// Decrypted, and not yet read.
    pub unread: Cell<usize>,
    has_peer_closed: Cell<bool>,
    has_closed: Cell<bool>,
    unsent: RefCell<Vec<u8>>,
    /// The bytes of a write that failed after they were encrypted. Its repetition only sends them.
    unacknowledged: Cell<usize>,
    sending: Mutex,
}

impl Connection {
    fn session(&self) -> PyResult<RefMut<'_, rustls::Connection>> {
        let session = RefMut::filter_map(self.stream.session.borrow_mut(), Option::as_mut).ok();
        session.ok_or_else(|| errors::plain("the handshake has failed"))
    }

    pub fn is_established(&self) -> bool {
        self.stream.session.borrow().as_ref().is_some_and(|session| !session.is_handshaking())
    }

    /// Only for the holder of `sending`.
    fn send_all(&self, doing: &str) -> PyResult<()> {
        loop {
            let mut bytes = self.stream.unsent.take();
            if let Some(session) = self.stream.session.borrow_mut().as_mut() {
                while session.wants_write() && session.write_tls(&mut bytes).is_ok() {}
            }
            if bytes.is_empty() {
                return Ok(());
            }
            let sent = self.transport.send(&bytes, doing);
            bytes.drain(..*sent.as_ref().unwrap_or(&0));
            self.stream.unsent.replace(bytes);
            sent?;
        }
    }

    /// If another thread is sending, that one sends everything.
    fn flush(&self, doing: &str) -> PyResult<()> {
        if !self.stream.sending.try_acquire() {
            return Ok(());
        }
        let outcome = self.send_all(doing);
        self.stream.sending.release();
        outcome
    }

    /// Tells the other end why, if that is still possible.
    fn fail(&self, error: &rustls::Error, alert: Option<AcceptedAlert>) -> Raised {
        if let Some(mut alert) = alert {
            _ = alert.write_all(&mut *self.stream.unsent.borrow_mut());
        }
        _ = self.flush("write").map_err(Raised::catch);
        self.exception_for(error)
    }

    /// Ends a handshake for a reason of our own, before anything is encrypted.
    fn abort(&self, alert: u8, reason: &str) -> Raised {
        self.stream.session.take();
        // A fatal alert, in a record of TLS 1.2.
        self.stream.unsent.borrow_mut().extend([21, 3, 3, 0, 2, 2, alert]);
        _ = self.flush("handshake").map_err(Raised::catch);
        errors::because(reason)
    }

    /// Never reads past the end of a record, so `select` still tells of the next, and plain data may follow the last.
    fn receive(&self, doing: &str) -> PyResult<Obj<ophid_runtime::types::bytes::Bytes>> {
        let stream = &self.stream;
        let wanted =
            if stream.missing.get() > 0 { stream.missing.get() } else { HEADER_SIZE - stream.header.borrow().len() };
        let bytes = self.transport.receive(wanted, doing)?;
        let mut header = stream.header.borrow_mut();
        match stream.missing.get() {
            0 => header.extend(bytes.as_slice()),
            missing => {
                stream.missing.set(missing.saturating_sub(bytes.as_slice().len()));
                if let Some(hello) = &mut *stream.server_hello.borrow_mut()
                    && stream.is_handshake_record.get()
                {
                    hello.extend(bytes.as_slice());
                }
            }
        }
        if let [kind, _, _, high, low, ..] = header[..] {
            stream.is_handshake_record.set(kind == HANDSHAKE_RECORD);
            stream.missing.set(u16::from_be_bytes([high, low]).into());
            header.clear();
        }
        Ok(bytes)
    }

    /// Takes in the next piece of a record.
    fn advance(&self, doing: &str) -> PyResult<()> {
        let received = self.receive(doing)?;
        let mut bytes = received.as_slice();
        if bytes.is_empty() {
            if self.rules.options & option::IGNORE_UNEXPECTED_END == 0 {
                self.stream.is_cut_off.set(true);
                return Err(errors::end_of_file());
            }
            self.stream.has_peer_closed.set(true);
        }
        while !bytes.is_empty() && !self.stream.has_peer_closed.get() {
            let acceptor = self.stream.acceptor.take();
            match acceptor {
                Some(acceptor) => self.read_hello(acceptor, &mut bytes)?,
                None => {
                    let read = self.session()?.read_tls(&mut bytes);
                    read.map_err(|error| errors::plain(&error.to_string()))?;
                    self.process()?;
                    self.check_server_hello()?;
                }
            }
        }
        Ok(())
    }

    fn check_server_hello(&self) -> PyResult<()> {
        let version = self.session()?.protocol_version();
        let hello = self.stream.server_hello.borrow_mut().take_if(|_| version.is_some());
        if version == Some(ProtocolVersion::TLSv1_2)
            && hello.is_some_and(|it| !server_hello::has_secure_renegotiation(&it))
        {
            return Err(self.abort(AlertDescription::HandshakeFailure.into(), "UNSAFE_LEGACY_RENEGOTIATION_DISABLED"));
        }
        Ok(())
    }

    /// A failure is repeated by every later call.
    fn process(&self) -> PyResult<()> {
        let state = self.session()?.process_new_packets();
        let state = state.map_err(|error| self.fail(&error, None))?;
        self.stream.unread.set(state.plaintext_bytes_to_read());
        self.stream.has_peer_closed.update(|has_closed| has_closed || state.peer_has_closed());
        Ok(())
    }

    fn read_hello(&self, mut acceptor: Acceptor, bytes: &mut &[u8]) -> PyResult<()> {
        acceptor.read_tls(bytes).map_err(|error| errors::plain(&error.to_string()))?;
        match acceptor.accept() {
            Ok(Some(accepted)) => return self.answer(accepted),
            Ok(None) => self.stream.acceptor.replace(Some(acceptor)),
            Err((error, alert)) => return Err(self.fail(&error, Some(alert))),
        };
        Ok(())
    }

    fn answer(&self, accepted: Accepted) -> PyResult<()> {
        if let Some(alert) = self.consult_callback(accepted.client_hello().server_name()) {
            return Err(self.abort(alert, "CALLBACK_FAILED"));
        }
        if self.rules.versions().is_empty() {
            return Err(self.abort(AlertDescription::ProtocolVersion.into(), "NO_PROTOCOLS_AVAILABLE"));
        }
        let config = self.configure_server(&accepted.client_hello());
        let config = config.map_err(|error| self.fail(&error, None))?;
        let session =
            accepted.into_connection(config.into()).map_err(|(error, alert)| self.fail(&error, Some(alert)))?;
        self.stream.session.replace(Some(session.into()));
        Ok(())
    }

    fn start(&self) -> PyResult<()> {
        self.count_handshake(|handshakes| &handshakes.started);
        if self.serves {
            self.stream.acceptor.replace(Some(Acceptor::default()));
            return Ok(());
        }
        if self.rules.versions().is_empty() {
            return Err(errors::because("NO_PROTOCOLS_AVAILABLE"));
        }
        let session = self.configure_client().map_err(|error| errors::from_tls(&error))?;
        self.stream.session.replace(Some(session.into()));
        self.stream.server_hello.replace((self.rules.options & option::ALLOW_LEGACY_SERVER == 0).then(Vec::new));
        Ok(())
    }

    /// The deadline keeps the other end from drawing it out byte by byte.
    fn complete_handshake(&self) -> PyResult<()> {
        let deadline = self.transport.deadline()?;
        while !self.is_established() {
            self.flush("handshake")?;
            if self.stream.has_peer_closed.get() {
                return Err(errors::closed());
            }
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                fail!(TimeoutError, "The handshake operation timed out");
            }
            self.advance("handshake")?;
        }
        self.count_handshake(|handshakes| &handshakes.completed);
        Ok(())
    }

    pub fn shake_hands(&self) -> PyResult<()> {
        if self.stream.is_cut_off.get() {
            return Err(errors::end_of_file());
        }
        if !self.stream.has_started.replace(true) {
            self.start()?;
        }
        if self.stream.acceptor.borrow().is_none() {
            self.process()?;
        }
        if !self.is_established() {
            self.complete_handshake()?;
        }
        match self.flush("handshake") {
            // What a write has left is sent when that is repeated, and must not keep this end from reading.
            Err(raised) if self.stream.unacknowledged.get() > 0 && raised.is(&errors::WANT_WRITE) => {
                raised.catch();
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// At most `most` bytes, which is not zero. Empty once the other end has closed.
    pub fn read(&self, most: usize) -> PyResult<Vec<u8>> {
        if self.stream.unread.get() == 0 {
            self.shake_hands()?;
        }
        while self.stream.unread.get() == 0 {
            match (self.stream.has_peer_closed.get(), self.stream.has_closed.get()) {
                (true, true) => return Err(errors::closed()),
                (true, false) => return Ok(Vec::new()),
                _ => self.advance("read")?,
            }
        }
        let mut bytes = vec![0; most.min(self.stream.unread.get())];
        let read = self.session()?.reader().read_exact(&mut bytes);
        read.map_err(
            |error| if error.kind() == ErrorKind::WouldBlock { errors::want_read() } else { errors::end_of_file() },
        )?;
        self.stream.unread.update(|unread| unread - bytes.len());
        Ok(bytes)
    }

    fn write_alone(&self, bytes: &[u8]) -> PyResult<usize> {
        match self.stream.unacknowledged.get() {
            0 => {
                let most = if self.transport.socket().is_some() { LARGEST_WRITE } else { usize::MAX };
                let mut session = self.session()?;
                session.set_buffer_limit(None);
                self.stream.unacknowledged.set(session.writer().write(&bytes[..bytes.len().min(most)]).unwrap_or(0));
            }
            earlier if earlier > bytes.len() => return Err(errors::because("BAD_WRITE_RETRY")),
            _ => {}
        }
        self.send_all("write").map(|()| self.stream.unacknowledged.take())
    }

    pub fn write(&self, bytes: &[u8]) -> PyResult<usize> {
        if self.stream.has_closed.get() {
            return Err(errors::because("PROTOCOL_IS_SHUTDOWN"));
        }
        self.shake_hands()?;
        self.stream.sending.acquire(None)?;
        let outcome = self.write_alone(bytes);
        self.stream.sending.release();
        outcome
    }

    /// Says that this end has finished, and waits until the other has.
    pub fn close(&self) -> PyResult<()> {
        if !self.is_established() {
            return Err(errors::because("SHUTDOWN_WHILE_IN_INIT"));
        }
        self.session()?.send_close_notify();
        self.stream.has_closed.set(true);
        self.flush("write")?;
        while !self.stream.has_peer_closed.get() {
            if self.stream.unread.get() > 0 {
                return Err(errors::because("APPLICATION_DATA_AFTER_CLOSE_NOTIFY"));
            }
            self.advance("read")?;
        }
        Ok(())
    }
}
