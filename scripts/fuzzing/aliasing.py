"""Short hot loops and small functions that read after they store, for `library/stage.py` to call with shared objects.

Each is kept to a few statements, since one that runs Python code keeps all guards inside the loop.
"""

import ast
import random
import textwrap
from collections.abc import Mapping

from .core import evenly
from .grammar import Grammar, Productions

# The parameters that the stage fills, with annotations that may lead inference to a right or a wrong guess.
PARAMETERS = {
    "xs": ("list[int]",),
    "ys": ("list[int]", "tuple[int]"),
    "d": ("dict[str, int]",),
    "e": ("dict[str, int]", "list[int]"),
    "s": ("set[int]",),
    "o": ("Box",),
    "p": ("Box",),
    "m": (),
    "buffer": ("bytearray",),
    "view": ("bytearray", "list[int]"),
    "slots": ("list",),
    "make": (),
    "n": ("int",),
}

# Each theme is one way in which two names may mean the same storage: stores to it, and numbers and tests that read it.
THEMES: tuple[Productions, ...] = (
    {
        "read": evenly("len($list)", "$list[0]", "$list[-1]"),
        "probe": {
            **{"$list": 2, "not $list": 1, "xs == ys": 2, "xs != ys": 2},
            **{"$int in $list": 1, "(xs or ys) is xs": 0.5},
        },
        "store": {
            "$list.append($int)": 8,
            **evenly("$list[0] = $int", "$list[-1] += $int", "xs[0], ys[-1] = ys[-1], xs[0]"),
            **dict.fromkeys(["xs, ys = ys, xs", "xs[:2] = xs[:2][::-1]", "xs[0] = ys[0] = $int", "a, b = $list"], 0.4),
        },
    },
    {
        "read": {"G": 3, **evenly("m.G", "x", "$dict[$key]", "$dict.get($key, 0)")},
        "probe": evenly("$dict", "G < i", "d == e", "$key in $dict"),
        "store": {"$dict[$key] = $int": 5, **evenly("$dict[$key] += $int", "G = $int", "G += $int", "m.G = $int")},
    },
    {
        "read": evenly("$box.x", "$box.x", "$box.y", "$box.K", "Box.K", "$box.total", "$dict.get('x', 0)"),
        "probe": evenly("o is p", "$box.items", "$box.x < $box.y"),
        "store": {
            **evenly("$box.x = $int", "$box.y += $int", "$box.x += $int", "o.x, p.y = p.y, o.x", "$box.K = $int"),
            **dict.fromkeys(["o, p = p, o", "$dict['x'] = $int", "$box.items = $list"], 0.4),
        },
    },
    {
        "read": evenly("$bytes[0]", "$bytes[1]", "len(s)"),
        "probe": evenly("$bytes[0]", "$int in s", "s"),
        "store": {**evenly("$bytes[0] = ($int) & 7", "$bytes[1] = ($int) & 7"), "s.add($int)": 0.5},
    },
    {
        "read": evenly("len(xs)", "o.x", "G"),
        "probe": evenly("t is None", "$box.held is None", "xs"),
        "store": {
            **evenly("t = None", "t = $int", "t, u = u, None", "$box.held = None", "slots[0] = None"),
            **dict.fromkeys(["t = $box.held", "o.held, p.held = None, None", "o.held, o.x = None, $int"], 0.6),
            **dict.fromkeys(["slots[0] = t", "$box.held = u", "t = slots[0]", "slots[0], slots[1] = 0, 0"], 0.4),
        },
    },
)
# Lists and dicts have the most ways to go wrong.
THEME_WEIGHTS = (3, 2, 1.5, 0.7, 1.5)

COMMON: Productions = {
    "int": {"$read": 3, **evenly("a", "i", "i + 1", 0, 1)},
    "test": {"$probe": 4, "$int < $int": 1},
    "look": {"a += $read": 2, "if $probe:\n    b += 1": 2, "b += 1 if $probe else 0": 0.5},
    "statement": {"$store": 2, "$look": 1, "b = $int": 0.3},
    "list": {"xs": 6, "ys": 2, "o.items": 1},
    "dict": {"d": 3, "e": 1},
    "key": {"'G'": 3, "'x'": 1},
    "box": {"o": 2, "p": 1},
    "bytes": evenly("buffer", "view"),
}

BRANCHES: Productions = {
    "statement": {"if $test:\n    $statement": 3, "if $test:\n    continue": 0.5, "if $test:\n    break": 0.3},
}

BODIES = (
    "$store $look",
    "$store $look",
    "$look $store",
    "$store $statement $look",
    "$statement $store $look",
    "$statement $statement $statement $look",
)

LOOPS = {
    "for i in range(n):": 5,
    "while $test and i < n:\n    i += 1": 3,
    "for i, b in enumerate($list):\n    if i > n:\n        break": 1,
}

# Locals whose types inference can see.
OPENINGS = {"": 6, "xs = []": 1, "xs = ys = [0]": 0.5, "d = {}": 0.5, "d = globals()": 0.5, "p = Box(5, 6)": 0.3}

SKELETON = """\
import stage
G = x = y = 0
class Box:
    K = 5
    def __init__(self, x: int, y: int):
        self.x, self.y, self.items, self.held = x, y, [], None
{members}
{helper}
def hot({parameters}):
    global G
    a = b = i = 0
{opening}
{loop}
    return a, b, i, xs
stage.run(hot, Box, globals(), {seed})
"""
PROPERTY = "    @property\n    def total(self):\n        return self.x + self.y"
TOKENS = "t = make()\nu = make()"


def generate(rng: random.Random) -> str:
    grammar = Grammar(rng, COMMON, BRANCHES)
    for theme in rng.choices(THEMES, THEME_WEIGHTS, k=rng.choice((1, 1, 2))):
        grammar = grammar.plus(theme)

    def statements(*choices: str) -> list[str]:
        return [grammar.expand(template) for template in rng.choice(choices).split()]

    body, helper = statements(*BODIES), ""
    if rng.random() < 0.3:
        work = statements("", "$store", "$store $store", *BODIES)
        helper, call = _helper(rng, [*work, grammar.expand("return $int")])
        body.insert(rng.randint(0, len(body)), rng.choice((call, f"b = {call}", f"a += {call}")))
        del body[rng.randint(1, len(body)) :]
    loop = grammar.expand(_pick(rng, LOOPS)) + "\n" + _indented(body)
    opening = [_pick(rng, OPENINGS), TOKENS if {"t", "u"} & _names(loop) else ""]
    source = SKELETON.format(
        members=PROPERTY if ".total" in loop + helper else "",
        helper=helper if "step(" in loop else "",
        parameters=_parameters(rng, list(PARAMETERS)),
        opening=_indented(opening),
        loop=_indented([loop]),
        seed=rng.randrange(1000),
    )
    return "".join(f"{line}\n" for line in ast.unparse(ast.parse(source)).splitlines() if line)


def _helper(rng: random.Random, statements: list[str]) -> tuple[str, str]:
    """Returns a function that may be inlined, and a call of it."""
    body = "\n".join(statements).replace("continue", "return 0").replace("break", "return 1")
    names = sorted(_names(body) & {*PARAMETERS, "a", "b", "i", "t", "u"})
    return f"def step({_parameters(rng, names)}):\n{_indented(['global G', body])}", f"step({', '.join(names)})"


def _parameters(rng: random.Random, names: list[str]) -> str:
    share = rng.choice((0, 0.5, 0.8, 1))
    annotated = {name: rng.choice(hints) for name, hints in PARAMETERS.items() if hints and rng.random() < share}
    return ", ".join(f"{name}: {annotated[name]}" if name in annotated else name for name in names)


def _names(source: str) -> set[str]:
    return {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}


def _indented(statements: list[str]) -> str:
    return textwrap.indent("\n".join(statements), " " * 4)


def _pick(rng: random.Random, options: Mapping[str, float]) -> str:
    return rng.choices(list(options), list(options.values()))[0]
