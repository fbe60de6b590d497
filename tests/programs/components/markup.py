import plistlib
import xml.etree.ElementTree as ET
from xml.dom import minidom
from xml.parsers import expat

DOCUMENT = """<?xml version="1.0" encoding="%s"?>
<!DOCTYPE r [<!ENTITY e "<b k='&#38;lt;'>é</b>"><!ENTITY far SYSTEM "far.xml">
<!ATTLIST r list NMTOKENS " x  y " kind (a|b) #IMPLIED><!ELEMENT r (a,(b|c)*)+><!NOTATION n PUBLIC "p  q">]>
<r xmlns="urn:a" xmlns:p="urn:p" p:v="1\t&amp;\r\n2">&e;<![CDATA[<]]>&far;<?go now?><!-- c --><p:e/>\r\n&#x41;]</r>"""
HANDLERS = [name for name in dir(expat.XMLParserType) if name.endswith("Handler") and name != "DefaultHandler"]


def events(data, step):
    parser, seen = expat.ParserCreate(namespace_separator=" "), []
    for name in HANDLERS:
        setattr(parser, name, lambda *args, name=name: seen.append((name[:-7], *args)) or 1)
    parser.ExternalEntityRefHandler = lambda context, *ids: seen.append((sorted(context.split("\f")), *ids)) or 1
    parser.SetReparseDeferralEnabled(False)
    for start in range(0, len(data), step):
        parser.Parse(data[start : start + step])
    parser.Parse(b"", True)
    return seen[1:], parser.CurrentLineNumber, parser.CurrentColumnNumber


whole = events((DOCUMENT % "utf-8").encode(), 999)
print(*whole[0], whole[1:], sep="\n")
print([events((DOCUMENT % name).encode(name), 3) == whole for name in ("utf-8", "utf-16", "latin-1", "cp1252")])
print(minidom.parseString(DOCUMENT % "utf-8").toxml())
print(plistlib.loads(plistlib.dumps({"a": [1, 2.5, "<é>", b"\0"]})))

LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 9}">' for n in range(3))
for text in (
    *["", " ", "word", "{}", "<", "<a", "<a>", "<a></b>", "<a/><b/>", "<a/>x", "<a b></a>", "<a b=1/>", "<a b='<'/>"],
    *["<a b='' b=''/>", "<a b=''c=''/>", "<a>&x;</a>", "<a>& </a>", "<a>&#0;</a>", "<a>]]></a>", "<a>\n\x01</a>"],
    *["<a><![CDATA[x", "<a><!-- -- --></a>", " <?xml version='1.0'?><a/>", "<?xml?><a/>", "<p:a/>", "<a xmlns:p=''/>"],
    *["<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</a>", "<!DOCTYPE a b><a/>"],
    *[b"<a>\xff</a>", b"<a>\xc3", b"<?xml version='1.0' encoding='utf-16'?><a/>", "<!DOCTYPE a [<!ELEMENT a (b,c|d)>]>"],
):
    try:
        ET.fromstring(text)
    except ET.ParseError as error:
        print(ascii(text), error.code, error)

parser = expat.ParserCreate()
parser.SetBillionLaughsAttackProtectionActivationThreshold(1000)
try:
    parser.Parse(f'<!DOCTYPE a [<!ENTITY e0 "{"ha" * 200}">{LAUGHS}]><a>&e3;</a>', True)
except expat.ExpatError as error:
    print(expat.ErrorString(error.code))
