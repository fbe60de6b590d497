//! The cipher suites under OpenSSL's names, and its language for choosing among them.

use ophid_runtime::prelude::*;
use rustls::SupportedCipherSuite;
use rustls::crypto::ring::{ALL_CIPHER_SUITES, DEFAULT_CIPHER_SUITES};

#[derive(Clone, Copy, PartialEq)]
pub struct Cipher(pub SupportedCipherSuite);

pub fn defaults() -> Vec<Cipher> {
    DEFAULT_CIPHER_SUITES.iter().copied().map(Cipher).collect()
}

impl Cipher {
    fn name(self) -> String {
        let standard = self.0.suite().as_str().unwrap_or_default();
        match standard.strip_prefix("TLS13") {
            Some(rest) => format!("TLS{rest}"),
            None => {
                let short = standard.replace("TLS_", "").replace("WITH_", "").replace("AES_", "AES");
                short.replace("POLY1305_SHA256", "POLY1305").replace('_', "-")
            }
        }
    }

    pub fn protocol(self) -> &'static str {
        if self.0.tls13().is_some() { "TLSv1.3" } else { "TLSv1.2" }
    }

    fn bits(self) -> i64 {
        if self.name().contains("128") { 128 } else { 256 }
    }

    fn answers_to(self, word: &str) -> bool {
        let name = self.name();
        match word {
            "ALL" | "DEFAULT" | "HIGH" | "TLSv1.2" | "ECDH" | "ECDHE" | "EECDH" | "kECDHE" | "kEECDH" => true,
            "AES" | "AESGCM" => name.contains("AES"),
            "aRSA" | "aECDSA" => name.contains(&word[1..]),
            "AES128" | "AES256" | "CHACHA20" | "ECDSA" => name.contains(word),
            _ => name == word,
        }
    }

    /// As `cipher()` gives it.
    pub fn summary(self) -> Value {
        (self.name(), self.protocol(), self.bits()).into()
    }

    /// As `get_ciphers()` gives it.
    pub fn describe(self) -> PyResult {
        let fields = [
            ("id", (0x300_0000 | u32::from(u16::from(self.0.suite()))).into()),
            ("name", self.name().into()),
            ("protocol", self.protocol().into()),
            ("strength_bits", self.bits().into()),
            ("alg_bits", self.bits().into()),
            ("aead", Value::TRUE),
        ];
        let description = Dict::new();
        fields.into_iter().try_for_each(|(key, value)| description.insert(&key.into(), value))?;
        Ok(description.into())
    }
}

/// The list governs only TLS 1.2. `None` if it leaves that nothing.
pub fn select(list: &str) -> Option<Vec<Cipher>> {
    let (mut all, mut candidates): (Vec<_>, Vec<_>) =
        ALL_CIPHER_SUITES.iter().copied().map(Cipher).partition(|cipher| cipher.0.tls13().is_some());
    let mut chosen = Vec::new();
    for rule in list.split([':', ',', ' ']).filter_map(|rule| rule.split('@').next()) {
        let matches =
            |cipher: &Cipher| rule.trim_start_matches(['!', '-', '+']).split('+').all(|it| cipher.answers_to(it));
        let present: Vec<Cipher> = match rule.as_bytes() {
            [b'!' | b'-' | b'+', ..] => chosen.extract_if(.., |cipher| matches(cipher)).collect(),
            _ => candidates.iter().copied().filter(|cipher| matches(cipher) && !chosen.contains(cipher)).collect(),
        };
        match rule.as_bytes() {
            [b'!', ..] => candidates.retain(|cipher| !matches(cipher)),
            [b'-', ..] => {}
            _ => chosen.extend(present),
        }
    }
    all.extend(&chosen);
    (!chosen.is_empty()).then_some(all)
}
