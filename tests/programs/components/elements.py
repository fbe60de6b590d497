"""ElementTree's native elements, builder and parser."""

import _elementtree
import copy
import io
import pickle
import xml.etree.ElementTree as ET


def attempt(action, *args):
    try:
        print(action(*args))
    except (IndexError, SyntaxError, TypeError, ValueError) as error:
        print(type(error).__name__, error, getattr(error, "position", ""))


def show(element):
    return ET.tostring(element, encoding="unicode")


root = ET.XML('<r xmlns:n="u" k="v">a<!--c-->b<n:x n:y="1">c</n:x>d<e/><e>f</e></r>')
print(ET.Element is _elementtree.Element, show(root), list(root.itertext()), [each.tag for each in root.iter()])
print(root.find("{u}x").items(), root.findtext("e"), len(root.findall("e")), root.find("n:x", {"n": "u"}).text)
root.append(root[1])
for twin in (copy.copy(root), copy.deepcopy(root), pickle.loads(pickle.dumps(root))):
    print(show(twin) == show(root), twin[0] is root[0], twin[1] is twin[3])

root[:] = [ET.Element(tag, {"a": "1"}, b=tag) for tag in "pqrst"]
root[::-2] = root[::2]
del root[3:0:-2]
root.insert(-9, ET.SubElement(ET.Element("other"), "first", attrib={"c": "2"}))
print(show(root))
attempt(root.__getitem__, 9)
attempt(root.__setitem__, slice(None, None, 2), [])
attempt(root.extend, ["text"])
attempt(root.append, "text")
attempt(root.remove, root)
attempt(setattr, root, "attrib", [])

builder = ET.TreeBuilder(insert_comments=True, insert_pis=True)
print(show(ET.XML("<r>a<!--c-->b<?p q?>c</r>", ET.XMLParser(target=builder))))
attempt(builder.start, "second", {})
attempt(builder.end, "r")

events = ("start", "end", "start-ns", "end-ns", "comment")
source = io.BytesIO(b'<r xmlns="u"><!--c--><e/></r>')
print([(event, getattr(item, "text", item)) for event, item in ET.iterparse(source, events)])


class Recorder:
    def __getattr__(self, name):
        return lambda *args: print(name, args, end="; ")


parser = ET.XMLParser(target=Recorder())
parser.entity["known"] = "!"
attempt(parser.feed, '<!DOCTYPE r PUBLIC "p" "s"><r xmlns="u">a\nb&known;<?p q?>&unknown;</r>')
for text in ("", "<a><b></a>", "<a>&b;</a>"):
    attempt(ET.XML, text)
