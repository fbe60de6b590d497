//! The sections of a PEM file (RFC 7468), with any text around them.

use base64ct::{Base64, Encoding};

pub struct Section {
    pub label: String,
    /// Whether it has the headers of a key that is encrypted in the way of RFC 1421.
    pub has_headers: bool,
    /// `None` if it is cut short, or is not base 64.
    pub content: Option<Vec<u8>>,
}

impl Section {
    pub fn is_certificate(&self) -> bool {
        matches!(&*self.label, "CERTIFICATE" | "X509 CERTIFICATE")
    }

    pub fn is_trusted_certificate(&self) -> bool {
        self.label == "TRUSTED CERTIFICATE"
    }
}

pub fn sections(file: &[u8]) -> Vec<Section> {
    let text = String::from_utf8_lossy(file);
    let mut lines = text.lines().map(|line| line.trim_start_matches('\u{FEFF}').trim_end());
    let mut sections = Vec::new();
    while let Some(label) = lines.find_map(|line| line.strip_prefix("-----BEGIN ")?.strip_suffix("-----")) {
        let mut body = String::new();
        let end = lines.find_map(|line| {
            let end = line.strip_prefix("-----END ");
            body.extend(line.split_ascii_whitespace().filter(|_| end.is_none()));
            end
        });
        let is_closed = end.and_then(|end| end.strip_suffix("-----")) == Some(label);
        let content = Base64::decode_vec(&body).ok().filter(|_| is_closed);
        sections.push(Section { label: label.to_owned(), has_headers: body.contains(':'), content });
    }
    sections
}

pub fn encode(label: &str, content: &[u8]) -> String {
    let lines: String = content.chunks(48).map(|line| Base64::encode_string(line) + "\n").collect();
    format!("-----BEGIN {label}-----\n{lines}-----END {label}-----\n")
}
