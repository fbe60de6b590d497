"""The parts of the language that a program takes a few of, each with the uses that it allows in the main loop."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field

from .core import evenly
from .grammar import Grammar, Productions


@dataclass(frozen=True)
class Feature:
    # Source for the module's level, and for the start of the main function.
    definitions: str = ""
    setup: str = ""
    # Expressions that are printed after each round.
    shown: str = ""
    leaves: Productions = field(default_factory=dict)
    branches: Productions = field(default_factory=dict)
    # Statements that break an assumption. What they install calls nothing of the program's, so cannot recurse.
    changes: tuple[str, ...] = ()


def functions(grammar: Grammar) -> Feature:
    first = grammar.reading("m n G")
    second = first.plus(branches={"int": {"f($int, $int)": 8}}).reading("", "t")
    body = grammar.rng.choice(["", "    if $test:\n        return $int\n", "    m = $int\n"])
    return Feature(
        first.expand(f"def f(m, n=3):\n{body}    return $int\n")
        + second.expand("def g(m: int, t: float = 0.5, *, n: int = 2) -> float:\n    return $float"),
        branches={
            "int": {"f($int, $int)": 5, "f($int)": 3, "f(n=$int, m=$int)": 2},
            "float": {"g($int, $float)": 4, "g($int, n=$int)": 3},
        },
        changes=(
            first.expand("globals()['f'] = lambda m, n=1: $int"),
            first.expand("f.__code__ = (lambda m, n: $int).__code__"),
            "f.__defaults__ = ($odd,)",
            "g.__kwdefaults__['n'] = $small",
        ),
    )


def classes(grammar: Grammar) -> Feature:
    rng = grammar.rng
    own = grammar.reading("self.n self.K", "self.t")
    given, paired = own.reading("m"), own.reading("other.n", "other.t")
    # Each optional member, with the kind and the template of its use.
    members = [
        (own.expand("@property\ndef size(self):\n    return $int"), "int", "$object.size"),
        (given.expand("def __getitem__(self, m):\n    return $int"), "int", "$object[$int]"),
        (paired.expand("def __lt__(self, other):\n    return $test"), "test", "$object < $object"),
        (paired.expand("def __add__(self, other):\n    return A($bounded, $real)"), "object", "$object + $object"),
        (given.expand("def __rmul__(self, m):\n    return A($bounded)"), "object", "$int * $object"),
        (given.expand("def __setitem__(self, m, t):\n    self.n = $bounded"), "statement", "$object[$int] = $float"),
        (
            paired.expand("def mix(self, other):\n    self.n = $bounded\n    other.t = $real\n    other.n ^= $bounded"),
            "statement",
            "$object.mix($object)",
        ),
        (
            given.expand("def step(self, m):\n    self.n = $bounded\n    return $int"),
            "int",
            "$object.step($int)",
        ),
    ]
    chosen = rng.sample(members, 2)
    slots = rng.random() < 0.3
    lines = [
        *(["__slots__ = ('n', 't')"] if slots else []),
        grammar.expand("K = $small\ndef __init__(self, n, t=1.5):\n    self.n = n\n    self.t = t"),
        given.expand("def get(self, m=1):\n    return $int"),
        *(source for source, _, _ in chosen),
    ]
    definitions = "class A:\n" + textwrap.indent("\n".join(lines), "    ")
    changes = [given.expand("A.get = lambda self, m=2: $int"), "A.K = $odd", "p.n = $odd", "q = p"]
    changes += ["del q.t; q.t = 0.5", "A.t = property(lambda self: 2.5, lambda self, t: None)"]
    changes += ["A.__setattr__ = lambda self, name, value: object.__setattr__(self, name, -value)"]
    if not slots:
        changes += ["p.get = lambda m=0: m", "p.K = $small", "vars(p)['n'] = $small"]
    second = "A"
    if rng.random() < 0.5:
        second = "B"
        definitions += given.expand("\nclass B(A):\n    def get(self, m=4):\n        return super().get($int) + $int")
        changes += ["B.K = $small", "p, q = q, p", *([] if slots else ["p.__class__ = B"])]
    branches = {
        "int": {"$object.get($int)": 5, "$object.get()": 2, "$object.n": 2},
        "object": {"p if $test else q": 2, "A($bounded, $real)": 1, f"{second}(n=$bounded)": 1},
        "test": {f"isinstance($object, {second})": 1},
    }
    statements: dict[str, float] = {"p = $object": 2}
    for _, kind, use in chosen:
        (statements if kind == "statement" else branches[kind])[use] = 5
    return Feature(
        definitions,
        f"p, q = A($small), {second}($edge, $fraction)",
        "p.n, p.t, q.n",
        {
            "int": {"p.n": 4, "q.n": 3, "A.K": 1},
            "float": {"p.t": 3, "q.t": 2},
            "intvar": {"p.n": 1, "q.n": 0.5},
            "floatvar": {"p.t": 1},
            "object": evenly("p", "q"),
            "statement": statements,
        },
        branches,
        tuple(changes),
    )


def sequences(grammar: Grammar) -> Feature:
    """The list keeps four to six items, so a loop over it ends whatever its body does."""
    return Feature(
        setup="xs, text = [$small, $edge, $small, 0], 'aé1z'",
        shown="xs, text",
        leaves={
            "int": {"xs[0]": 2, "xs[-1]": 2, "xs[i % 4]": 2, "len(xs)": 1},
            "intvar": {"xs[$int & 3]": 1.5, "xs[-2]": 0.5},
            "items": {"xs": 5, "reversed(xs)": 1},
            "some": {"xs": 3},
            "statement": {
                "xs.append($bounded)\ndel xs[:-6]": 2,
                "del xs[4:5]": 1,
                "text = text[1:] + chr(97 + $int % 26)": 1,
            },
        },
        branches={
            "int": {"xs[$int % 8 - 4]": 3, "xs[$int % 7]": 0.3, "ord(text[$int & 3])": 2},
            "test": {"$int in xs": 2, "text[$int & 3] $compare 'm'": 1, "'a' in text": 1},
        },
        changes=("xs = tuple(xs)", "xs[1] = $odd", "xs.reverse()", "text = list(text)"),
    )


def tables(grammar: Grammar) -> Feature:
    return Feature(
        setup="table = {0: $small, 1: $edge, 2: 0, 3: 1}",
        shown="table",
        leaves={
            "int": {"table[1]": 2, "len(table)": 1},
            "intvar": {"table[$int & 3]": 1.5},
            "items": {"table": 1, "table.values()": 2},
            "statement": {"table[$int % 7] = $bounded": 2, "table.pop($int % 3 + 4, None)": 1},
        },
        branches={
            "int": {"table.get($int & 7, $int)": 4, "table[$int & 3]": 2},
            "test": {"$int % 9 in table": 2, "table.get($int) is None": 1},
            "statement": {"for @v, @w in table.items():\n    $block+": 4},
        },
        changes=("table[2.0] = $odd", "table = dict(reversed(table.items()))", "table.pop(3, None)"),
    )


def comprehensions(grammar: Grammar) -> Feature:
    """A set is only measured, because its order is not defined."""
    return Feature(
        leaves={
            "statement": evenly("print('-'.join(str($int+) for @v in $items))", "print($made)"),
            "made": evenly(
                "[$int+ for @v in $items if $test+]",
                "{@v: $float+ for @v in $items}",
                "list($test+ for @v in $items)",
                "tuple($int+ for @v, @w in enumerate($items))",
                "sorted($int+ for @v in $items)",
            ),
        },
        branches={
            "int": {
                "sum($int+ for @v in $items)": 4,
                "sum($int+ for @v in $some for @w in range(2) if $test+)": 1,
                **evenly("min($int+ for @v in $some)", "max($int+ for @v in $some)", "len($made)"),
                **evenly("len(set($int+ for @v in $items))", "len({$int+ & 3 for @v in $items})"),
            },
            "float": {"sum($float+ for @v in $some)": 2, "max($float+ for @v in $some)": 1},
            "test": {"any($test+ for @v in $items)": 3, "all($test+ for @v in $items)": 3},
        },
        changes=("globals()['sum'] = lambda items: len(list(items))", "builtins.any = all", "builtins.max = min"),
    )


def generators(grammar: Grammar) -> Feature:
    inner = grammar.reading("m k G")
    return Feature(
        inner.expand("def source(m):\n    for k in range(3):\n        m = $bounded\n        yield m\n    return $int\n")
        + inner.expand("def relay(m, k):\n    m = yield from (relay(m, k - 1) if k else source(m))\n")
        + inner.expand("    yield $bounded\n    return m"),
        leaves={kind: {"source($int)": 4, "relay($int, 2)": 3} for kind in ("items", "some")},
        branches={"int": {"next(source($int))": 2, "sum(relay($int, 1))": 2}},
        changes=("globals()['source'] = lambda m: iter((m, 1))",),
    )


def closures(grammar: Grammar) -> Feature:
    inner = grammar.reading("m b", "y")
    return Feature(
        setup=inner.expand("def bump(m):\n    nonlocal b\n    b = $bounded\n    return $int\npeek = lambda m: $float"),
        branches={"int": {"bump($int)": 5, "(lambda @v: $int+)($int)": 1}, "float": {"peek($int)": 4}},
        changes=("bump = abs", "peek = float"),
    )


def managers(grammar: Grammar) -> Feature:
    return Feature(
        grammar.reading("G").expand(
            "class Guard:\n    def __enter__(self):\n        return $int\n    def __exit__(self, kind, error, trace):\n"
            "        global G\n        G = $bounded\n        return kind is ZeroDivisionError"
        ),
        branches={
            "statement": {
                "with Guard() as @v:\n    $block+": 4,
                "with Guard():\n    $intvar = $int % ($int & 1)\n    $statement": 3,
            }
        },
        changes=("Guard.__enter__ = lambda self: $small",),
    )


FEATURES: tuple[Callable[[Grammar], Feature], ...] = (
    functions,
    classes,
    sequences,
    tables,
    comprehensions,
    generators,
    closures,
    managers,
)
