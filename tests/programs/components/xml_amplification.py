"""A long namespace name, repeated in many full names, must not take memory that no handler asked for."""

import os
import resource
from xml.parsers import expat

URI = "u" * 100_000
NAMES = [f"p:n{index}" for index in range(2000)]
DOCUMENTS = {
    "siblings": "".join(f"<{name}/>" for name in NAMES),
    "nested": "".join(f"<{name}>" for name in NAMES) + "".join(f"</{name}>" for name in reversed(NAMES)),
    "attributes": "".join(f"<a {name}=''/>" for name in NAMES),
    "one tag": "<a " + " ".join(f"{name}=''" for name in NAMES) + "/>",
    "same name twice": "<a xmlns:q='v' xmlns:r='v' q:n='' r:n=''/>",
    "unbound": "<a q:n=''/>",
}
DOCUMENTS = {title: f"<root xmlns:p='{URI}'>{body}</root>" for title, body in DOCUMENTS.items()}
DEFAULT = f"<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA '{URI}'>]>"
DOCUMENTS["default, siblings"] = DEFAULT + "<a>" + "<a/>" * 2000 + "</a>"
DOCUMENTS["default, nested"] = DEFAULT + "<a>" * 2000 + "</a>" * 2000

with open("/proc/self/statm") as sizes:
    most = int(sizes.read().split()[0]) * os.sysconf("SC_PAGESIZE") + 150 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (most, most))

for title, document in DOCUMENTS.items():
    parser = expat.ParserCreate(namespace_separator=" ")
    try:
        parser.Parse(document, True)
        print(title, "keeps long names:", any(len(name) > 100 for name in parser.intern))
    except expat.ExpatError as error:
        print(title, expat.ErrorString(error.code))

# Names that are not interned live only as long as the call of the handler.
parser, sizes = expat.ParserCreate(namespace_separator=" ", intern=None), []
parser.StartElementHandler = parser.EndElementHandler = lambda name, *_: sizes.append(len(name))
parser.Parse(DOCUMENTS["nested"], True)
print(sum(sizes), sizes == sizes[::-1])

parser = expat.ParserCreate(namespace_separator=" ")
parser.EndElementHandler = print
parser.Parse("<p:a xmlns:p='outer'><p:b xmlns:p='inner'/><c xmlns='default'></c></p:a>", True)
