//! TLS on rustls.

pub mod _ssl;
mod bio;
mod certificate;
mod ciphers;
mod connection;
mod context;
mod der;
mod errors;
mod settings;
mod stream;
mod transport;
mod trust;
mod verifier;
