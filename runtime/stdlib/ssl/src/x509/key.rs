//! Public keys and signatures: checking one with the other, and how strong each is.

use std::f64::consts::LN_2;

use ring::signature::{self as algorithms, UnparsedPublicKey, VerificationAlgorithm};
use x509_cert::der::asn1::{AnyRef, UintRef};
use x509_cert::der::oid::ObjectIdentifier;
use x509_cert::der::oid::db::{rfc5912, rfc8410};
use x509_cert::der::{self, Decode, Reader, Tag, TagMode, TagNumber, Tagged};
use x509_cert::{AlgorithmIdentifier, SubjectPublicKeyInfo};

use super::Signed;

/// OpenSSL's scale from 0 to 5, which `@SECLEVEL` sets.
#[derive(Clone, Copy, Debug)]
pub struct SecurityLevel(pub u8);

impl SecurityLevel {
    pub fn allows(self, security_bits: u32) -> bool {
        security_bits >= [0, 80, 112, 128, 192, 256][usize::from(self.0.min(5))]
    }
}

/// For an algorithm that is not known: it is refused as unsupported when it is needed, and not as weak before.
const UNRATED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Digest {
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    Rsa(Digest),
    /// With a salt as long as the digest, which also makes the mask.
    RsaPss(Digest),
    Ecdsa(Digest),
    Ed25519,
    Unsupported {
        security_bits: u32,
    },
}

impl Digest {
    /// Against collisions.
    fn security_bits(self) -> u32 {
        match self {
            Digest::Sha1 => 63,
            Digest::Sha224 => 112,
            Digest::Sha256 => 128,
            Digest::Sha384 => 192,
            Digest::Sha512 => 256,
        }
    }
}

/// RFC 4055, section 3.1.
fn pss_scheme(parameters: AnyRef) -> der::Result<Scheme> {
    parameters.sequence(|reader| {
        let hash: Option<AlgorithmIdentifier> = reader.context_specific(TagNumber(0), TagMode::Explicit)?;
        let mask: Option<AlgorithmIdentifier> = reader.context_specific(TagNumber(1), TagMode::Explicit)?;
        let salt: Option<u32> = reader.context_specific(TagNumber(2), TagMode::Explicit)?;
        let mask_hash = mask.filter(|it| it.oid == rfc5912::ID_MGF_1).and_then(|it| it.parameters);
        let mask_hash = mask_hash.map(|it| it.decode_as::<AlgorithmIdentifier>()).transpose()?.map(|it| it.oid);
        let hash = hash.map(|it| it.oid);
        let digest = match hash {
            Some(rfc5912::ID_SHA_256) => Digest::Sha256,
            Some(rfc5912::ID_SHA_384) => Digest::Sha384,
            Some(rfc5912::ID_SHA_512) => Digest::Sha512,
            None | Some(rfc5912::ID_SHA_1) => Digest::Sha1,
            _ => return Ok(Scheme::Unsupported { security_bits: UNRATED }),
        };
        let security_bits = digest.security_bits();
        let is_usual = mask_hash == hash && salt == Some(security_bits / 4);
        Ok(if is_usual { Scheme::RsaPss(digest) } else { Scheme::Unsupported { security_bits } })
    })
}

impl Scheme {
    pub fn of(algorithm: &AlgorithmIdentifier) -> Scheme {
        const UNKNOWN: Scheme = Scheme::Unsupported { security_bits: UNRATED };
        const ECDSA_WITH_SHA_1: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.10045.4.1");
        match algorithm.oid {
            rfc5912::MD_2_WITH_RSA_ENCRYPTION | rfc5912::MD_5_WITH_RSA_ENCRYPTION => {
                Scheme::Unsupported { security_bits: 0 }
            }
            rfc5912::SHA_1_WITH_RSA_ENCRYPTION => Scheme::Rsa(Digest::Sha1),
            rfc5912::SHA_224_WITH_RSA_ENCRYPTION => Scheme::Rsa(Digest::Sha224),
            rfc5912::SHA_256_WITH_RSA_ENCRYPTION => Scheme::Rsa(Digest::Sha256),
            rfc5912::SHA_384_WITH_RSA_ENCRYPTION => Scheme::Rsa(Digest::Sha384),
            rfc5912::SHA_512_WITH_RSA_ENCRYPTION => Scheme::Rsa(Digest::Sha512),
            rfc5912::ID_RSASSA_PSS => {
                algorithm.parameters.as_ref().and_then(|it| pss_scheme(it.into()).ok()).unwrap_or(UNKNOWN)
            }
            ECDSA_WITH_SHA_1 => Scheme::Ecdsa(Digest::Sha1),
            rfc5912::ECDSA_WITH_SHA_224 => Scheme::Ecdsa(Digest::Sha224),
            rfc5912::ECDSA_WITH_SHA_256 => Scheme::Ecdsa(Digest::Sha256),
            rfc5912::ECDSA_WITH_SHA_384 => Scheme::Ecdsa(Digest::Sha384),
            rfc5912::ECDSA_WITH_SHA_512 => Scheme::Ecdsa(Digest::Sha512),
            rfc8410::ID_ED_25519 => Scheme::Ed25519,
            rfc8410::ID_ED_448 => Scheme::Unsupported { security_bits: 224 },
            _ => UNKNOWN,
        }
    }

    pub fn security_bits(self) -> u32 {
        match self {
            Scheme::Rsa(digest) | Scheme::RsaPss(digest) | Scheme::Ecdsa(digest) => digest.security_bits(),
            Scheme::Ed25519 => 128,
            Scheme::Unsupported { security_bits } => security_bits,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyKind {
    Rsa { bits: u32 },
    P256,
    P384,
    Ed25519,
    Unsupported { security_bits: u32 },
}

#[derive(Debug, PartialEq)]
pub enum SignatureError {
    Wrong,
    Unsupported,
}

#[derive(Debug)]
pub struct PublicKey {
    pub kind: KeyKind,
    pub info: SubjectPublicKeyInfo,
}

/// The length of the integer that a sequence starts with: the modulus of an RSA key or of a Diffie-Hellman group.
pub fn modulus_bits(sequence: &[u8]) -> der::Result<u32> {
    let (modulus, _) = UintRef::from_der_partial(AnyRef::from_der(sequence)?.value())?;
    let leading_zeros = modulus.as_bytes().first().map_or(0, |byte| byte.leading_zeros());
    Ok(u32::from(modulus.len()).saturating_mul(8) - leading_zeros)
}

/// The estimate of NIST SP 800-56B, appendix D, to the nearest eight bits.
pub fn modulus_security_bits(bits: u32) -> u32 {
    let size = f64::from(bits) * LN_2;
    let estimate = (1.923 * (size * size.ln().powi(2)).cbrt() - 4.69) / LN_2;
    (estimate as u32 + 4) & !7
}

/// With the digests that are too old to be checked, since a root may have signed itself with one.
fn is_rsa_signature(identifier: ObjectIdentifier) -> bool {
    const PKCS_1: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.113549.1.1");
    const OLD_SHA_1_WITH_RSA: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.14.3.2.29");
    identifier == OLD_SHA_1_WITH_RSA
        || identifier.parent() == Some(PKCS_1) && matches!(identifier.arcs().last(), Some(2..=5 | 10..=14))
}

impl PublicKey {
    pub fn new(info: SubjectPublicKeyInfo) -> PublicKey {
        let curve = info.algorithm.parameters.as_ref().and_then(|it| it.decode_as::<ObjectIdentifier>().ok());
        let bits = modulus_bits(info.subject_public_key.raw_bytes()).unwrap_or(0);
        let unsupported = |security_bits| KeyKind::Unsupported { security_bits };
        let kind = match (info.algorithm.oid, curve) {
            (rfc5912::RSA_ENCRYPTION, _) => KeyKind::Rsa { bits },
            (rfc5912::ID_RSASSA_PSS, _) => unsupported(modulus_security_bits(bits)),
            (rfc5912::ID_EC_PUBLIC_KEY, Some(rfc5912::SECP_256_R_1)) => KeyKind::P256,
            (rfc5912::ID_EC_PUBLIC_KEY, Some(rfc5912::SECP_384_R_1)) => KeyKind::P384,
            // A point has two coordinates, and a curve is half as strong as one is long.
            (rfc5912::ID_EC_PUBLIC_KEY, _) => unsupported(info.subject_public_key.bit_len() as u32 / 16 * 4),
            (rfc8410::ID_ED_25519, _) => KeyKind::Ed25519,
            (rfc8410::ID_ED_448, _) => unsupported(224),
            _ => unsupported(UNRATED),
        };
        PublicKey { kind, info }
    }

    /// Reads nothing else of the certificate, so that an unverified one may be odd in other ways.
    pub fn in_certificate(certificate: &[u8]) -> der::Result<PublicKey> {
        const FIELDS_BEFORE_KEY: usize = 5;
        let content = Signed::decode(certificate)?.content;
        let fields = Vec::<AnyRef>::from_der(&content)?;
        let mut after_version = fields.iter().skip_while(|field| field.tag().is_context_specific());
        let key = after_version.nth(FIELDS_BEFORE_KEY).ok_or(Tag::Sequence.length_error())?;
        key.decode_as().map(PublicKey::new)
    }

    pub fn security_bits(&self) -> u32 {
        match self.kind {
            KeyKind::Rsa { bits } => modulus_security_bits(bits),
            KeyKind::P256 | KeyKind::Ed25519 => 128,
            KeyKind::P384 => 192,
            KeyKind::Unsupported { security_bits } => security_bits,
        }
    }

    pub fn could_sign_with(&self, algorithm: &AlgorithmIdentifier) -> bool {
        match self.info.algorithm.oid {
            rfc5912::RSA_ENCRYPTION => is_rsa_signature(algorithm.oid),
            rfc5912::ID_EC_PUBLIC_KEY => matches!(Scheme::of(algorithm), Scheme::Ecdsa(_)),
            other => other == algorithm.oid,
        }
    }

    /// Whether the key and the digest are strong enough is for the caller to judge.
    pub fn verify(&self, scheme: Scheme, message: &[u8], signature: &[u8]) -> Result<(), SignatureError> {
        use {Digest::*, KeyKind::*};
        let algorithm: &dyn VerificationAlgorithm = match (self.kind, scheme) {
            (Rsa { bits: 1024..=8192 }, Scheme::Rsa(Sha1)) => &algorithms::RSA_PKCS1_1024_8192_SHA1_FOR_LEGACY_USE_ONLY,
            (Rsa { bits: 1024..=8192 }, Scheme::Rsa(Sha256)) => {
                &algorithms::RSA_PKCS1_1024_8192_SHA256_FOR_LEGACY_USE_ONLY
            }
            (Rsa { bits: 1024..=8192 }, Scheme::Rsa(Sha512)) => {
                &algorithms::RSA_PKCS1_1024_8192_SHA512_FOR_LEGACY_USE_ONLY
            }
            (Rsa { bits: 2041..=8192 }, Scheme::Rsa(Sha384)) => &algorithms::RSA_PKCS1_2048_8192_SHA384,
            (Rsa { bits: 2041..=8192 }, Scheme::RsaPss(Sha256)) => &algorithms::RSA_PSS_2048_8192_SHA256,
            (Rsa { bits: 2041..=8192 }, Scheme::RsaPss(Sha384)) => &algorithms::RSA_PSS_2048_8192_SHA384,
            (Rsa { bits: 2041..=8192 }, Scheme::RsaPss(Sha512)) => &algorithms::RSA_PSS_2048_8192_SHA512,
            (P256, Scheme::Ecdsa(Sha256)) => &algorithms::ECDSA_P256_SHA256_ASN1,
            (P256, Scheme::Ecdsa(Sha384)) => &algorithms::ECDSA_P256_SHA384_ASN1,
            (P384, Scheme::Ecdsa(Sha256)) => &algorithms::ECDSA_P384_SHA256_ASN1,
            (P384, Scheme::Ecdsa(Sha384)) => &algorithms::ECDSA_P384_SHA384_ASN1,
            (Ed25519, Scheme::Ed25519) => &algorithms::ED25519,
            _ => return Err(SignatureError::Unsupported),
        };
        let key = self.info.subject_public_key.as_bytes().ok_or(SignatureError::Wrong)?;
        UnparsedPublicKey::new(algorithm, key).verify(message, signature).map_err(|_| SignatureError::Wrong)
    }

    /// `declared` is the algorithm that the signed content itself names.
    pub fn verify_signed(&self, signed: &Signed, declared: &AlgorithmIdentifier) -> Result<(), SignatureError> {
        let signature = signed.signature.as_bytes().filter(|_| *declared == signed.algorithm);
        self.verify(Scheme::of(declared), &signed.content, signature.ok_or(SignatureError::Wrong)?)
    }
}
