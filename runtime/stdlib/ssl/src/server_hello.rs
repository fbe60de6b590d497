//! Tells whether a server of TLS 1.2 is safe from the attack on renegotiation (RFC 5746), which rustls does not ask.

const RENEGOTIATION_INFO: &[u8] = &[0xFF, 0x01];

/// Removes a field that comes after its length.
fn field<'a>(bytes: &mut &'a [u8], length_size: usize) -> Option<&'a [u8]> {
    let length = bytes.split_off(..length_size)?.iter().fold(0, |sum, byte| sum << 8 | usize::from(*byte));
    bytes.split_off(..length)
}

/// `messages` starts with a whole ServerHello (RFC 5246, section 7.4.1.3).
fn extensions(messages: &[u8]) -> Option<&[u8]> {
    const VERSION_AND_RANDOM: usize = 34;
    const SUITE_AND_COMPRESSION: usize = 3;
    let mut hello = field(&mut messages.get(1..)?, 3)?.get(VERSION_AND_RANDOM..)?;
    let _session = field(&mut hello, 1)?;
    field(&mut hello.get(SUITE_AND_COMPRESSION..)?, 2)
}

pub fn has_secure_renegotiation(messages: &[u8]) -> bool {
    let mut rest = extensions(messages).unwrap_or_default();
    let mut all = std::iter::from_fn(|| Some((rest.split_off(..2)?, field(&mut rest, 2)?)));
    // In a first handshake it refers to no earlier one.
    all.any(|(kind, content)| kind == RENEGOTIATION_INFO && content == [0])
}
