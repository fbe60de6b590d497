//! Keys that CPython refuses anywhere in a path, whatever is trusted: those of eMudhra's compromised authorities.

use ring::digest::{SHA256, digest};
use x509_cert::der::Encode;

use crate::x509::hexadecimal;
use crate::x509::key::PublicKey;

/// The SHA-256 digest of each `SubjectPublicKeyInfo`.
const DIGESTS: [&str; 8] = [
    "43bffa19d6ef651451f6841e019931e96f6f2eaeff28ab4b6f1ce4576de2717b",
    "49dd353dc2b919a3770645117d0e60c16115e7d1bc259eefe734b00ea434fe5f",
    "5c0660a2b164910d8ff589c18e14552e9e0ec237dcefe2cb736d41a4811f81a0",
    "63ecefee431d49523bc1136c4e72d0206a477086caf606cd5cf025686c109cf8",
    "92c063d67e8f14db71d288e11266ffdaf69cbf115f7bab14f3bc2f68d25e0e30",
    "e0254c7fcdc265e2f0f8a428dabb75ab4ae039b4872d62f5ee57f0877d5a8a41",
    "ebed6475c2c2d80fcb199f3fe8dd6e6b3ce60b77eb15d4e42c3dec0c6f5b5105",
    "ec4ffa1ad0ac88081314b7aaffef6a91f97cd57291bb5ba686c5415f5eb4f6b6",
];

pub fn contains(key: &PublicKey) -> bool {
    let Ok(encoded) = key.info.to_der() else { return true };
    DIGESTS.contains(&&*hexadecimal(digest(&SHA256, &encoded).as_ref()))
}
