//! TLS on rustls, which leaves judging certificates to `verify`.

pub mod _ssl;
mod bio;
mod certificate;
mod ciphers;
mod connection;
mod context;
mod errors;
mod identity;
mod key_log;
mod os;
mod pem;
mod server_hello;
mod settings;
#[cfg(windows)]
mod stores;
mod stream;
mod transport;
mod trust;
mod verifier;
mod verify;
mod x509;
