"""Puts a whole program together: definitions, and a function whose loop prints its state after each round."""

import ast
import random
import textwrap

from . import core
from .features import FEATURES
from .grammar import Grammar, Productions

LINES = range(40, 61)
MOST_CHARACTERS = 3500

# Changes that any program can make.
CHANGES = (
    "G = $odd",
    "globals()['G'] = $edge",
    "globals()['abs'] = lambda m: m",
    "builtins.min = max",
    "builtins.len = lambda items: 2",
    "builtins.enumerate = lambda items, start=0: zip(items, (7, 8))",
    "math.sqrt = math.fabs",
    "math.pi = 3",
)

VARIABLES: Productions = {"intvar": core.evenly("a", "b", "c"), "floatvar": core.evenly("x", "y"), "int": {"G": 1}}

# The handler restores the variables, so that one odd value does not spoil every later round.
SKELETON = """\
import builtins, math
G = $small
{definitions}
def run({parameters}):
    global G
    b, c, y = $edge, $small, $fraction
{setup}
    for i in range(12):
        try:
{body}
        except Exception as error:
            print(i, type(error).__name__, error)
            a, b, c, x, y, G = i, $edge, $small, 0.5, $fraction, $small
{resets}
        {report}
for start in ($small, 0.25), ($edge, $fraction), ($odd, $small):
    {call}
"""


def generate(rng: random.Random) -> str:
    while True:
        lines = [line for line in ast.unparse(ast.parse(_draft(rng))).splitlines() if line]
        source = "\n".join(lines) + "\n"
        if len(lines) in LINES and len(source) <= MOST_CHARACTERS:
            return source


def _draft(rng: random.Random) -> str:
    base = core.expressions(rng)
    features = [make(base) for make in rng.sample(FEATURES, rng.choice((0, 1, 2, 2, 3, 3)))]
    grammar = base.reading("a b c i", "x y").plus(VARIABLES)
    grammar = grammar.plus({"statement": core.SIMPLE}, {"statement": core.COMPOUND})
    for feature in features:
        grammar = grammar.plus(feature.leaves, feature.branches)

    setups = [base.expand(feature.setup) for feature in features if feature.setup]
    # A feature that shows its state sets it up in one assignment, which the handler repeats.
    resets = [base.expand(feature.setup) for feature in features if feature.shown]
    state = ", ".join(["a, b, c, x, y", *(feature.shown for feature in features if feature.shown)])
    report, call = f"print({state})", "run(*start)"
    if rng.random() < 0.15:
        report, call = f"yield {state}", "for state in run(*start): print(*state)"
    changes = [change for feature in features for change in feature.changes]
    return base.expand(SKELETON).format(
        definitions="\n".join(feature.definitions for feature in features),
        parameters=rng.choice(("a, x", "a: int, x: float")),
        setup=textwrap.indent("\n".join(setups), " " * 4),
        body=textwrap.indent(_body(grammar, base, changes), " " * 12),
        resets=textwrap.indent("\n".join(resets), " " * 12),
        report=report,
        call=call,
    )


def _body(grammar: Grammar, base: Grammar, changes: list[str]) -> str:
    rng = grammar.rng
    statements = [grammar.expand("$statement") for _ in range(rng.randint(5, 14))]
    for _ in range(rng.choice((0, 1, 1, 2))):
        change = rng.choice(changes if changes and rng.random() < 0.7 else CHANGES)
        statements.insert(rng.randrange(len(statements)), base.expand(f"if $when:\n    {change}"))
    return "\n".join(statements)
