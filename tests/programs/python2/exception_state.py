"""The old `raise` and `except`, `sys.exc_info` until the function returns, and 2.7's classes and messages."""
import os, sys


def attempt(action):
    try:
        print repr(action())
    except Exception, error:
        print type(error).__name__ + ":", error


def throw(*parts):
    if len(parts) == 1: raise parts[0]
    raise parts[0], parts[1]

for parts in [(KeyError, "a"), (ValueError, (1, 2)), (LookupError, KeyError(3)), ((IOError, 1), (2, "gone")),
              (KeyError(1), 2), ("text",), (int,), (ValueError, None)]:
    attempt(lambda: throw(*parts))


class Classic:
    def __init__(self, *args): self.args = args
class Derived(Classic): pass
class Quiet(Exception):
    def __init__(self, code): self.code = code

try:
    try:
        raise Derived, (1, 2)
    except Exception:
        print "wrong"
except (KeyError, Classic), caught:
    print caught.args, sys.exc_info()[0], sys.exc_type is Derived, sys.exc_value is caught
print repr(Quiet(1)), repr(str(Quiet(1))), KeyError("k").message, ValueError(1, 2)[1], list(ValueError(1, 2))


def keeps():
    try:
        1 / 0
    except ZeroDivisionError:
        pass
    forgets()
    print sys.exc_info()[1]
    raise

def forgets():
    try:
        {}[0]
    except KeyError:
        pass

def depth(entry):
    return entry and 1 + depth(entry.tb_next) or 0

def again():
    try:
        keeps()
    except ArithmeticError:
        kind, value, entries = sys.exc_info()
    raise RuntimeError, "replaced", entries

sys.exc_clear()
forgets()
print sys.exc_info()
try:
    again()
except RuntimeError, error:
    print error, depth(sys.exc_info()[2])
sys.exc_clear()
attempt(lambda: throw(None))


class Resource(object):
    def __del__(self): print "released"

def holds():
    resource = Resource()
    try:
        int("x")
    except ValueError, error:
        return error

print repr(holds())


def stops():
    yield iter([1]).next()
    yield iter([]).next()

class Manager:
    def __enter__(self): pass
    def __exit__(self, kind, value, entries):
        print kind, value.args
        return 1

print list(stops()), tuple(source.next() for source in [iter("a"), iter("")])
with Manager():
    raise Classic(1)
with Manager():
    1 / 0


def unbound():
    late += 1

def endless():
    endless()

def unpack(items):
    first, second = items

print [kind.__name__ for kind in IOError.__mro__], issubclass(OSError, IOError), issubclass(KeyError, StandardError)
for action in [lambda: open("/no/such"), lambda: os.open("/no/such", 0), lambda: __import__("absent.part"), unbound,
               endless, lambda: absent, lambda: unpack([1]), lambda: unpack("abc"), lambda: unpack(1), lambda: "a" + 1,
               lambda: None[0], lambda: [][""], lambda: {[]: 1}, lambda: 1.0 / 0, lambda: 1 % 0, lambda: (-8) ** 0.5,
               lambda: os.absent, lambda: max([]), lambda: float("x"), lambda: range(1.5), lambda: 1 in 2]:
    attempt(action)
