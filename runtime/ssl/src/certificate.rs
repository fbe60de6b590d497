//! Certificates as Python sees them.

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::der::{self, Element, Fields};

pub static CERTIFICATE: TypeDef =
    TypeDef::of::<Certificate>("_ssl.Certificate").doc("One certificate of a chain.").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(CERTIFICATE)]
pub struct Certificate(pub Obj<Bytes>);

const ATTRIBUTES: &str = "\
    2.5.4.3=commonName 2.5.4.4=surname 2.5.4.5=serialNumber 2.5.4.6=countryName 2.5.4.7=localityName \
    2.5.4.8=stateOrProvinceName 2.5.4.9=streetAddress 2.5.4.10=organizationName 2.5.4.11=organizationalUnitName \
    2.5.4.12=title 2.5.4.15=businessCategory 2.5.4.17=postalCode 2.5.4.42=givenName 2.5.4.46=dnQualifier \
    2.5.4.97=organizationIdentifier 1.2.840.113549.1.9.1=emailAddress 0.9.2342.19200300.100.1.1=userId \
    0.9.2342.19200300.100.1.25=domainComponent 1.3.6.1.4.1.311.60.2.1.1=jurisdictionLocalityName \
    1.3.6.1.4.1.311.60.2.1.2=jurisdictionStateOrProvinceName 1.3.6.1.4.1.311.60.2.1.3=jurisdictionCountryName";

pub const HOST_NAME: u8 = 0x82;
const URI: u8 = 0x86;

fn tuple(items: impl Iterator<Item = impl Into<Value>>) -> Obj<Tuple> {
    Tuple::from_vec(items.map(Into::into).collect())
}

fn name(name: Element) -> Obj<Tuple> {
    let named = |(identifier, text): (String, String)| {
        let known = ATTRIBUTES.split(' ').find_map(|pair| pair.strip_prefix(&identifier)?.strip_prefix('='));
        (known.unwrap_or(&identifier).to_owned(), text)
    };
    tuple(name.children().map(|part| tuple(der::attributes(part).map(named))))
}

fn address(bytes: &[u8]) -> String {
    let groups = bytes.as_chunks().0.iter().map(|pair| format!("{:X}", u16::from_be_bytes(*pair)));
    match *bytes {
        [a, b, c, d] => format!("{a}.{b}.{c}.{d}"),
        _ if bytes.len() == 16 => groups.collect::<Vec<_>>().join(":"),
        _ => "<invalid>".to_owned(),
    }
}

fn alternative_name(item: Element) -> (&'static str, Value) {
    match item.tag {
        0x81 => ("email", item.text().into()),
        HOST_NAME => ("DNS", item.text().into()),
        0xA4 => ("DirName", name(item.children().next().unwrap_or_default()).into()),
        URI => ("URI", item.text().into()),
        0x87 => ("IP Address", address(item.content).into()),
        0x88 => ("Registered ID", item.identifier().into()),
        _ => ("othername", "<unsupported>".into()),
    }
}

/// As `getpeercert` gives it.
pub fn describe(certificate: &[u8]) -> PyResult<Obj<Dict>> {
    let fields = Fields::read(certificate).ok_or_else(|| crate::errors::plain("malformed certificate"))?;
    let serial = fields.serial.strip_prefix(&[0]).filter(|rest| !rest.is_empty()).unwrap_or(fields.serial);
    let access = |method: &str| {
        let entries = fields.extension("1.3.6.1.5.5.7.1.1");
        let chosen = entries.filter(|entry| entry.children().next().is_some_and(|it| it.identifier() == method));
        tuple(chosen.flat_map(Element::children).filter(|item| item.tag == URI).map(Element::text))
    };
    let points = fields.extension("2.5.29.31").flat_map(Element::children).flat_map(Element::children);
    let points = points.flat_map(Element::children).filter(|item| item.tag == URI).map(Element::text);
    let always = [
        ("subject", name(fields.subject).into()),
        ("issuer", name(fields.issuer).into()),
        ("version", u32::from(fields.version).into()),
        ("serialNumber", serial.iter().map(|byte| format!("{byte:02X}")).collect::<String>().into()),
        ("notBefore", fields.not_before.to_string().into()),
        ("notAfter", fields.not_after.to_string().into()),
    ];
    let optional = [
        ("subjectAltName", tuple(fields.alternative_names().map(alternative_name))),
        ("OCSP", access("1.3.6.1.5.5.7.48.1")),
        ("caIssuers", access("1.3.6.1.5.5.7.48.2")),
        ("crlDistributionPoints", tuple(points)),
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
    fn public_bytes(this: &Obj<Certificate>, format: i64) -> PyResult {
        match format {
            1 => ops::call_method(&import::module("ssl")?, name!("DER_cert_to_PEM_cert"), [this.0.as_value()]),
            2 => Ok(this.0.to_value()),
            _ => fail!(ValueError, "Unsupported format"),
        }
    }

    /// Its fields, as getpeercert gives them.
    #[def("get_info(self, /)")]
    fn info(this: &Obj<Certificate>) -> PyResult<Obj<Dict>> {
        describe(this.0.as_slice())
    }
}
