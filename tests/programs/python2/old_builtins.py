"""Lists where Python 3 has iterators, the builtins that it dropped, and the variables that `exec` sees."""
import __builtin__, sys

table = {"key": 1}
print table.keys(), table.values(), table.items(), table.has_key("key"), table.iteritems().next(), table.viewkeys()
print list(table.iterkeys()), list(table.itervalues()), map(dict.keys, [table]), getattr(table, "items")()
print range(5, 0, -2), xrange(1, 10, 4), range(2 ** 64, 2 ** 64 + 2), zip("ab", [1]), zip(), set([1]), frozenset()
print map(None, "ab", [1]), map(max, [1, 5], [3]), filter(None, (0, 1)), repr(filter(unicode.isupper, u"aB"))
print reduce(lambda a, b: a * b, [2, 3], 4), apply(int, ("17",), {"base": 8}), repr(sum([0.1] * 10)), cmp("b", "a")
items = ["bb", "a", "ccc"]
items.sort(lambda a, b: b - a, len)
print items, sorted(items, cmp, reverse=True), enumerate("a").next(), reversed([1]).next(), iter("x").next()
items[1:] = "xy"
print items, hasattr("text", "__iter__"), hasattr([], "__iter__"), hasattr([], "next"), bool(NotImplemented)


class Failing(object):
    broken = property(lambda self: 1 / 0)

print hasattr(Failing(), "broken"), eval("7 / 2", {"__builtins__": None}), eval(" u'a', 010"), __builtins__ is __builtin__
__builtin__.everywhere = 3
print everywhere, [name for name in ("ascii", "exec", "BlockingIOError", "file", "reload") if hasattr(__builtin__, name)]

with open("script.py", "w") as script:
    script.write("made = base / 2\n")
names = {"base": 9}
execfile("script.py", names)
exec open("script.py") in names
print names["made"], sorted(names)

sys.path.insert(0, ".")
sys.dont_write_bytecode = True
__builtin__.base = 20
script = __import__("script")
__builtin__.base = 40
print script.made, reload(script).made, sys.modules["script"] is script, dir(script)


def inner_names(first):
    exec "second = first + 1"
    return sorted(locals().items()), second, eval("second")

print inner_names(1)
exec compile("print 7 / 2", "<text>", "exec", 0x2000)
exec compile("7 / 2", "<text>", "single")


class Importer:
    def __init__(self, entry=None):
        if entry != "virtual": raise ImportError
    def find_module(self, name, path=None): return self if name == "conjured" else None
    def load_module(self, name): return sys.modules.setdefault(name, type(sys)(name))

sys.path_hooks.append(Importer)
sys.path.append("virtual")
print __import__("conjured")
