import csv
import io
import json
from collections import OrderedDict


def show(*calls):
    for call in calls:
        try:
            print(ascii(call()))
        except Exception as error:
            print(type(error).__name__, error, *getattr(error, "__notes__", ()))


for text in [
    ' {"a": [1, -0, -0.0, 2.5e3, 1E-2, 123456789012345678901], "é": {"a": null}, "a": [true, false, [], {}]} ',
    r'"é\u00e9 \ud834\udd1e\ud834x \"\\\/\b\f\n\r\t and a plain stretch"', "[NaN, -Infinity]",
    '["é", 01]', "[1.]", "[1e]", "-", '{"é" 1}', '{"a": 1,}', "[1, ]", "{1}", '"é', r'"\x"', r'"\u12"', '"\t"', "tru",
]:
    show(lambda: json.loads(text))
loop = [[]]
loop[0].append({"back": loop})
nested = {"b": [1, 2.5, None, (), {}], "a": 'é𝄞\x7f\x00"\\\n and a plain stretch', "c": OrderedDict(z=True, y=10**20)}
show(
    lambda: json.loads('{"a": 1, "a": [2.0, NaN, "\t"]}', object_pairs_hook=list, parse_int=str, parse_float=len, parse_constant=str, strict=False),
    lambda: json.loads('[{"a": {}}]', object_hook=len),
    lambda: json.dumps(nested),
    lambda: json.dumps(nested, indent=1, sort_keys=True, ensure_ascii=False, separators=(";", "=")),
    lambda: json.dumps({1: 0, 2.5: float("-inf"), None: {1}, False: 0, (): 0}, skipkeys=True, default=list),
    lambda: json.dumps({(): 0}),
    lambda: json.dumps([float("nan")], allow_nan=False),
    lambda: json.dumps(OrderedDict(a=(0, 1j))),
    lambda: json.dumps(loop),
)

LINES = ['a,"b ""c"", d",,é→ü\r\n', "\n", '"two\n', 'lines"x, 1\\,5,""\n', "end\\"]
ROWS = [["a b", 'q"', "x,y", "", None, 1.5, "é→\n"], [], [""]]
for options in [
    {}, {"strict": True}, {"escapechar": "\\", "doublequote": False}, {"delimiter": "→", "lineterminator": "|"},
    {"delimiter": " ", "skipinitialspace": True}, {"dialect": "unix"}, *({"quoting": quoting} for quoting in range(2, 7)),
    {"quotechar": None, "escapechar": "^"}, {"delimiter": "ab"}, {"quotechar": ","}, {"dialect": "none"},
]:
    file = io.StringIO()
    show(lambda: list(csv.reader(LINES, **options)), lambda: csv.writer(file, **options).writerows(ROWS) or file.getvalue())
csv.field_size_limit(3)
for line in ["ééé,1", "abcd", "a\rb", b"a"]:
    show(lambda: next(csv.reader([line])))
