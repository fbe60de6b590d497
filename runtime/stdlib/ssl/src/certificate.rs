//! Certificates as Python sees them.

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::der::oid::db::rfc5280;
use x509_cert::ext::pkix::name::{DistributionPointName, GeneralName};
use x509_cert::ext::pkix::{AuthorityInfoAccessSyntax, CrlDistributionPoints, SubjectAltName};
use x509_cert::name::Name;

use crate::x509::{self, Certificate};
use crate::{errors, pem};

pub static CERTIFICATE: TypeDef =
    TypeDef::of::<Encoded>("_ssl.Certificate").doc("One certificate of a chain.").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CERTIFICATE)]
pub struct Encoded(pub Obj<Bytes>);

const ATTRIBUTES: &str = "\
    2.5.4.3=commonName 2.5.4.4=surname 2.5.4.5=serialNumber 2.5.4.6=countryName 2.5.4.7=localityName \
    2.5.4.8=stateOrProvinceName 2.5.4.9=streetAddress 2.5.4.10=organizationName 2.5.4.11=organizationalUnitName \
    2.5.4.12=title 2.5.4.13=description 2.5.4.15=businessCategory 2.5.4.17=postalCode \
    2.5.4.41=name 2.5.4.42=givenName 2.5.4.43=initials 2.5.4.44=generationQualifier 2.5.4.46=dnQualifier \
    2.5.4.65=pseudonym 1.2.840.113549.1.9.2=unstructuredName \
    2.5.4.97=organizationIdentifier 1.2.840.113549.1.9.1=emailAddress 0.9.2342.19200300.100.1.1=userId \
    0.9.2342.19200300.100.1.25=domainComponent 1.3.6.1.4.1.311.60.2.1.1=jurisdictionLocalityName \
    1.3.6.1.4.1.311.60.2.1.2=jurisdictionStateOrProvinceName 1.3.6.1.4.1.311.60.2.1.3=jurisdictionCountryName";

fn tuple(items: impl Iterator<Item = impl Into<Value>>) -> Obj<Tuple> {
    Tuple::from_vec(items.map(Into::into).collect())
}

fn name(name: &Name) -> Obj<Tuple> {
    let named = |attribute: &AttributeTypeAndValue| {
        let identifier = attribute.oid.to_string();
        let known = ATTRIBUTES.split(' ').find_map(|pair| pair.strip_prefix(&identifier)?.strip_prefix('='));
        let text = x509::text(&attribute.value);
        let text = text.unwrap_or_else(|| String::from_utf8_lossy(attribute.value.value()).into_owned());
        (known.unwrap_or(&identifier).to_owned(), text)
    };
    tuple(name.iter_rdn().map(|part| tuple(part.iter().map(named))))
}

fn address(bytes: &[u8]) -> String {
    let groups = bytes.as_chunks().0.iter().map(|pair| format!("{:X}", u16::from_be_bytes(*pair)));
    match *bytes {
        [a, b, c, d] => format!("{a}.{b}.{c}.{d}"),
        _ if bytes.len() == 16 => groups.collect::<Vec<_>>().join(":"),
        _ => "<invalid>".to_owned(),
    }
}

fn alternative_name(item: &GeneralName) -> (&'static str, Value) {
    match item {
        GeneralName::Rfc822Name(address) => ("email", address.as_str().into()),
        GeneralName::DnsName(host) => ("DNS", host.as_str().into()),
        GeneralName::DirectoryName(directory) => ("DirName", name(directory).into()),
        GeneralName::UniformResourceIdentifier(uri) => ("URI", uri.as_str().into()),
        GeneralName::IpAddress(bytes) => ("IP Address", address(bytes.as_bytes()).into()),
        GeneralName::RegisteredId(identifier) => ("Registered ID", identifier.to_string().into()),
        GeneralName::EdiPartyName(_) => ("EdiPartyName", "<unsupported>".into()),
        GeneralName::OtherName(_) => ("othername", "<unsupported>".into()),
    }
}

fn uris<'a>(names: impl Iterator<Item = &'a GeneralName>) -> Obj<Tuple> {
    tuple(names.filter_map(|name| match name {
        GeneralName::UniformResourceIdentifier(uri) => Some(uri.as_str()),
        _ => None,
    }))
}

/// From two's complement, in whole bytes.
fn serial_number(encoded: &[u8]) -> String {
    let (mut bytes, is_negative) = (encoded.to_vec(), encoded.first().is_some_and(|byte| *byte >= 0x80));
    let mut carry = true;
    for byte in bytes.iter_mut().rev().filter(|_| is_negative) {
        (*byte, carry) = (!*byte).overflowing_add(carry.into());
    }
    let digits = x509::hexadecimal(bytes.strip_prefix(&[0]).filter(|rest| !rest.is_empty()).unwrap_or(&bytes));
    format!("{}{}", if is_negative { "-" } else { "" }, digits.to_uppercase())
}

pub fn decode(bytes: &[u8]) -> PyResult<Certificate> {
    Certificate::decode(bytes).map_err(|error| errors::plain(&format!("bad certificate: {error}")))
}

/// As `getpeercert` gives it.
pub fn describe(certificate: &Certificate) -> PyResult<Obj<Dict>> {
    let fields = &certificate.fields;
    let names = certificate.extension::<SubjectAltName>().unwrap_or_default().0;
    let accesses = certificate.extension::<AuthorityInfoAccessSyntax>().unwrap_or_default().0;
    let access = |method| uris(accesses.iter().filter(|it| it.access_method == method).map(|it| &it.access_location));
    let points = certificate.extension::<CrlDistributionPoints>().unwrap_or_default().0;
    let point_names = points.iter().flat_map(|point| match &point.distribution_point {
        Some(DistributionPointName::FullName(names)) => &names[..],
        _ => &[],
    });
    let always = [
        ("subject", name(&fields.subject).into()),
        ("issuer", name(&fields.issuer).into()),
        ("version", (fields.version as u32 + 1).into()),
        ("serialNumber", serial_number(fields.serial_number.as_bytes()).into()),
        ("notBefore", fields.not_before.to_string().into()),
        ("notAfter", fields.not_after.to_string().into()),
    ];
    let optional = [
        ("subjectAltName", tuple(names.iter().map(alternative_name))),
        ("OCSP", access(rfc5280::ID_AD_OCSP)),
        ("caIssuers", access(rfc5280::ID_AD_CA_ISSUERS)),
        ("crlDistributionPoints", uris(point_names)),
    ];
    let present = optional.into_iter().filter(|(_, items)| !items.is_empty()).map(|(key, items)| (key, items.into()));
    let description = Dict::new();
    always.into_iter().chain(present).try_for_each(|(key, value)| description.insert(&key.into(), value))?;
    Ok(description)
}

#[builtins("_ssl.Certificate")]
mod methods {
    use super::*;

    /// The certificate as text in PEM (1), or as bytes in DER (2).
    #[def("public_bytes(self, /, format=1)")]
    fn public_bytes(this: &Obj<Encoded>, format: i64) -> PyResult {
        match format {
            1 => Ok(pem::encode("CERTIFICATE", this.0.as_slice()).into()),
            2 => Ok(this.0.to_value()),
            _ => fail!(ValueError, "Unsupported format"),
        }
    }

    /// Its fields, as getpeercert gives them.
    #[def("get_info(self, /)")]
    fn info(this: &Obj<Encoded>) -> PyResult<Obj<Dict>> {
        describe(&decode(this.0.as_slice())?)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Encoded>) -> PyResult<String> {
        let subject = decode(this.0.as_slice())?.fields.subject.to_string();
        Ok(format!("<_ssl.Certificate {}>", ops::repr(&subject.into())?))
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Encoded>) -> PyResult<i64> {
        ops::hash(this.0.as_value())
    }

    #[comparisons]
    fn compare(this: &Obj<Encoded>, other: &Value, op: CompareOp) -> Value {
        let other = other.downcast::<Encoded>().filter(|_| op.is_equality());
        other.map_or(Value::NOT_IMPLEMENTED, |other| op.test(this.0.as_slice(), other.0.as_slice()).into())
    }
}
