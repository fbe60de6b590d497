//! `_ssl`, on which `ssl` is built.

use ophid_runtime::memory::try_vec;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::{bio, certificate, connection, context, errors, identity, trust};

pub static MODULE: NativeModule = NativeModule {
    name: "_ssl",
    doc: "TLS. Use it through ssl.",
    functions: &[
        functions::MEMBERS,
        #[cfg(windows)]
        crate::stores::functions::MEMBERS,
    ],
    types: &[
        &bio::BIO,
        &certificate::CERTIFICATE,
        &connection::CONNECTION,
        &context::CONTEXT,
        &SESSION,
        &errors::ERROR,
        &errors::END_OF_FILE,
        &errors::SYSTEM_CALL,
        &errors::VERIFICATION,
        &errors::WANT_READ,
        &errors::WANT_WRITE,
        &errors::ZERO_RETURN,
    ],
    init,
};

static SESSION: TypeDef =
    TypeDef::of::<Session>("_ssl.SSLSession").doc("Sessions are not resumed, so none is ever made.");

#[derive(Trace, Payload)]
#[payload(SESSION)]
struct Session;

/// In hexadecimal, and with OpenSSL's values, which programs store and compare.
const CONSTANTS: &str = "\
    CERT_NONE=0 CERT_OPTIONAL=1 CERT_REQUIRED=2 ENCODING_PEM=1 ENCODING_DER=2 HOSTFLAG_NEVER_CHECK_SUBJECT=20 \
    HOSTFLAG_ALWAYS_CHECK_SUBJECT=1 HOSTFLAG_NO_WILDCARDS=2 HOSTFLAG_NO_PARTIAL_WILDCARDS=4 \
    OPENSSL_VERSION_NUMBER=30000000 OP_ALL=80000050 OP_CIPHER_SERVER_PREFERENCE=400000 OP_ENABLE_MIDDLEBOX_COMPAT=100000 \
    OP_IGNORE_UNEXPECTED_EOF=80 OP_LEGACY_SERVER_CONNECT=4 OP_NO_COMPRESSION=20000 OP_NO_RENEGOTIATION=40000000 \
    OP_NO_SSLv2=0 OP_NO_SSLv3=2000000 OP_NO_TICKET=4000 OP_NO_TLSv1=4000000 OP_NO_TLSv1_1=10000000 OP_NO_TLSv1_2=8000000 \
    OP_NO_TLSv1_3=20000000 OP_SINGLE_DH_USE=0 OP_SINGLE_ECDH_USE=0 PROTOCOL_SSLv23=2 PROTOCOL_TLS=2 PROTOCOL_TLSv1=3 \
    PROTOCOL_TLSv1_1=4 PROTOCOL_TLSv1_2=5 PROTOCOL_TLS_CLIENT=10 PROTOCOL_TLS_SERVER=11 PROTO_MAXIMUM_SUPPORTED=-1 \
    PROTO_MINIMUM_SUPPORTED=-2 PROTO_SSLv3=300 PROTO_TLSv1=301 PROTO_TLSv1_1=302 PROTO_TLSv1_2=303 PROTO_TLSv1_3=304 \
    SSL_ERROR_SSL=1 SSL_ERROR_WANT_READ=2 SSL_ERROR_WANT_WRITE=3 SSL_ERROR_WANT_X509_LOOKUP=4 SSL_ERROR_SYSCALL=5 \
    SSL_ERROR_ZERO_RETURN=6 SSL_ERROR_WANT_CONNECT=7 SSL_ERROR_EOF=8 SSL_ERROR_INVALID_ERROR_CODE=a VERIFY_DEFAULT=0 \
    VERIFY_CRL_CHECK_LEAF=4 VERIFY_CRL_CHECK_CHAIN=c VERIFY_X509_STRICT=20 VERIFY_ALLOW_PROXY_CERTS=40 \
    VERIFY_X509_TRUSTED_FIRST=8000 VERIFY_X509_PARTIAL_CHAIN=80000";

const PRESENT: &str = "HAS_ALPN HAS_ECDH HAS_SNI HAS_TLSv1_2 HAS_TLSv1_3";
const ABSENT: &str = "HAS_NPN HAS_PHA HAS_PSK HAS_SSLv2 HAS_SSLv3 HAS_TLS_UNIQUE HAS_TLSv1 HAS_TLSv1_1";

/// OpenSSL's number, the short name, the long name and the identifier of each purpose of a certificate.
const PURPOSES: [(i64, &str, &str, &str); 2] = [
    (129, "serverAuth", "TLS Web Server Authentication", "1.3.6.1.5.5.7.3.1"),
    (130, "clientAuth", "TLS Web Client Authentication", "1.3.6.1.5.5.7.3.2"),
];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let set = |name: &str, value: Value| globals.insert(&name.into(), value);
    for (name, digits) in CONSTANTS.split(' ').filter_map(|pair| pair.split_once('=')) {
        set(name, i64::from_str_radix(digits, 16).ok().into())?;
    }
    for (number, name) in errors::ALERTS {
        set(&format!("ALERT_DESCRIPTION_{name}"), u32::from(*number).into())?;
    }
    PRESENT.split(' ').try_for_each(|name| set(name, Value::TRUE))?;
    ABSENT.split(' ').try_for_each(|name| set(name, Value::FALSE))?;
    // Libraries read these to learn which interface there is, and warn of a name that starts otherwise.
    let version = Value::from(Tuple::of([3, 0, 0, 0, 0].map(Value::from)));
    set("OPENSSL_VERSION", "OpenSSL 3.0.0 (compatible; rustls)".into())?;
    set("OPENSSL_VERSION_INFO", version.clone())?;
    set("_OPENSSL_API_VERSION", version)?;
    set("_DEFAULT_CIPHERS", "ECDHE+AESGCM:ECDHE+CHACHA20".into())
}

fn describe((number, short, long, identifier): (i64, &str, &str, &str)) -> Obj<Tuple> {
    Tuple::of([number.into(), short.into(), long.into(), identifier.into()])
}

#[builtins("_ssl")]
mod functions {
    use super::*;

    /// The number, the names and the identifier of a certificate's purpose.
    #[def("txt2obj(txt, name=False)")]
    fn purpose_named(text: &str, takes_names: bool) -> PyResult<Obj<Tuple>> {
        let found = PURPOSES.into_iter().find(|it| text == it.3 || takes_names && (text == it.1 || text == it.2));
        found.map(describe).ok_or_else(|| error!(ValueError, "unknown object '{text}'"))
    }

    /// As txt2obj, by OpenSSL's number.
    #[def("nid2obj(nid, /)")]
    fn purpose_numbered(number: i64) -> PyResult<Obj<Tuple>> {
        PURPOSES
            .into_iter()
            .find(|it| it.0 == number)
            .map(describe)
            .ok_or_else(|| error!(ValueError, "unknown NID {number}"))
    }

    /// The variable that names the file of trusted certificates and its default, then the same for their folder.
    #[def("get_default_verify_paths()")]
    fn default_paths() -> Obj<Tuple> {
        Tuple::of(
            [trust::FILE_VARIABLE, trust::system_file(), trust::FOLDER_VARIABLE, trust::SYSTEM_FOLDER].map(Value::from),
        )
    }

    /// Random bytes that are fit for cryptography.
    #[def("RAND_bytes(n, /)")]
    fn random_bytes(count: i64) -> PyResult<Obj<Bytes>> {
        let Ok(count) = usize::try_from(count) else { fail!(ValueError, "num must be positive") };
        let mut bytes = try_vec(count)?;
        bytes.resize(count, 0);
        let filled = crate::settings::provider().secure_random.fill(&mut bytes);
        filled.map(|()| Bytes::from_vec(bytes)).map_err(|_| errors::plain("the system gave no random bytes"))
    }

    /// True: random bytes come from the system, which seeds itself.
    #[def("RAND_status()")]
    fn random_status() -> bool {
        true
    }

    /// Does nothing: random bytes come from the system, which needs no seed.
    #[def("RAND_add(string, entropy, /)")]
    fn add_entropy(_seed: &Value, _entropy: f64) {}

    /// What getpeercert would give for the first certificate in a file.
    #[def("_test_decode_cert(path, /)")]
    fn decode_file(path: &Value) -> PyResult<Obj<Dict>> {
        certificate::describe(&identity::decode_chain(&context::read_file(path, "path")?)?[0])
    }
}
