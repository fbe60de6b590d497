from __future__ import annotations

import builtins
import sys

import pkg.inner.leaf as leaf
import space.member
from pkg import *

print(annotations, leaf.VALUE, listed.__name__, "hidden" in globals(), __name__, __package__, __spec__)
for module in (sys.modules["pkg"], leaf, space, space.member):
    spec = module.__spec__
    file = module.__file__ and module.__file__.replace("\\", "/").rpartition("/")[2]
    print(module.__name__, module.__package__, spec.parent, spec.has_location, file, hasattr(module, "__path__"))


def failing():
    import pkg.broken


def missing_name():
    from sys import nothing


sys.modules["blocked"] = None
for attempt in (
    failing,
    missing_name,
    lambda: __import__("nowhere.below"),
    lambda: __import__("pkg.listed.below"),
    lambda: __import__("blocked"),
    lambda: __import__(""),
    lambda: __import__("x", globals(), level=1),
    lambda: __import__("x", vars(leaf), level=3),
):
    try:
        attempt()
    except Exception as error:
        print(repr(error.args), type(error).__name__, getattr(error, "name", None))
print("pkg.broken" in sys.modules, __import__("pkg.inner.leaf").__name__, __import__("pkg.inner", fromlist=["x"]).__name__)


class Finder:
    def find_spec(self, name, path, target=None):
        if name == "made":
            self.name, self.loader, self.parent, self.origin = name, self, "", None
            self.submodule_search_locations, self.has_location = None, False
            return self

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        module.answer = 42


sys.meta_path.append(Finder())
print(__import__("made").answer)
builtins.__import__ = lambda name, globals, locals, names, level: (name, names, level)
import space.member

print(space)
