//! Why a certificate is refused, with OpenSSL's number and words, which Python shows as `verify_code` and
//! `verify_message`.

macro_rules! refusals {
    ($($name:ident = $code:literal $message:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Refusal {
            $($name,)*
        }

        impl Refusal {
            pub fn code(self) -> i64 {
                match self {
                    $(Refusal::$name => $code,)*
                }
            }

            pub fn message(self) -> &'static str {
                match self {
                    $(Refusal::$name => $message,)*
                }
            }
        }
    };
}

refusals! {
    Unspecified = 1 "unspecified certificate verification error",
    Unreadable = 1 "certificate is malformed, or uses an unsupported encoding",
    TrustedWithoutRoot = 2 "unable to get issuer certificate",
    NoList = 3 "unable to get certificate CRL",
    WrongSignature = 7 "certificate signature failure",
    UnsupportedSignature = 7 "certificate signature failure: unsupported algorithm",
    WrongListSignature = 8 "CRL signature failure",
    NotYetValid = 9 "certificate is not yet valid or the system clock is incorrect",
    Expired = 10 "certificate has expired",
    ListNotYetValid = 11 "CRL is not yet valid",
    ListExpired = 12 "CRL has expired",
    SelfSigned = 18 "self-signed certificate",
    UnknownRoot = 19 "self-signed certificate in certificate chain",
    UnknownIssuer = 20 "unable to get local issuer certificate",
    NoIssuerToVerifyWith = 21 "unable to verify the first certificate",
    TooLong = 22 "certificate chain too long",
    Revoked = 23 "certificate revoked",
    PathLengthExceeded = 25 "path length constraint exceeded",
    WrongPurpose = 26 "unsuitable certificate purpose",
    Rejected = 28 "certificate rejected",
    UnknownCriticalExtension = 34 "unhandled critical extension",
    MayNotSignLists = 35 "key usage does not include CRL signing",
    UnknownCriticalListExtension = 36 "unhandled critical CRL extension",
    Proxy = 40 "proxy certificates not allowed, please set the appropriate flag",
    UnsupportedProxy = 40 "proxy certificates are not supported",
    WrongListScope = 44 "different CRL scope",
    NameNotPermitted = 47 "permitted subtree violation",
    NameExcluded = 48 "excluded subtree violation",
    ConstraintWithDistance = 49 "name constraints minimum and maximum not supported",
    UnsupportedConstraintKind = 51 "unsupported name constraint type",
    MalformedName = 53 "unsupported or invalid name syntax",
    WrongHost = 62 "Hostname mismatch",
    WrongAddress = 64 "IP address mismatch",
    WeakLeafKey = 66 "EE certificate key too weak",
    WeakAuthorityKey = 67 "CA certificate key too weak",
    WeakDigest = 68 "CA signature digest algorithm too weak",
    InconsistentAlgorithm = 78 "cert info signature and signature algorithm mismatch",
    NotAnAuthority = 79 "invalid CA certificate",
    PathLengthWithoutAuthority = 80 "Path length invalid for non-CA cert",
    PathLengthWithoutSigning = 81 "Path length given without key usage keyCertSign",
    SigningWithoutAuthority = 82 "Key usage keyCertSign invalid for non-CA cert",
    EmptyIssuer = 83 "Issuer name empty",
    EmptySubject = 84 "Subject name empty",
    NoIssuerIdentifier = 85 "Missing Authority Key Identifier",
    NoKeyIdentifier = 86 "Missing Subject Key Identifier",
    EmptyAlternativeNames = 87 "Empty Subject Alternative Name extension",
    UncriticalAlternativeNames = 88 "Subject empty and Subject Alt Name extension not critical",
    UncriticalBasicConstraints = 89 "Basic Constraints of CA cert not marked critical",
    AuthorityWithoutKeyUsage = 92 "CA cert does not include key usage extension",
    ExtensionsBeforeVersion3 = 93 "Using cert extension requires at least X509v3",
}

pub type Verdict<T = ()> = Result<T, Refusal>;

pub fn require(condition: bool, otherwise: Refusal) -> Verdict {
    if condition { Ok(()) } else { Err(otherwise) }
}
