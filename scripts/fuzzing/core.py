"""The numbers, expressions and statements that every program may use.

Only a `$bounded` integer or a `$real` is stored or multiplied into a variable, so no value can square itself round a
loop. No integer becomes a sequence, which `*` could make huge.
"""

import random

from .grammar import Grammar, Productions

# 51 bits is the widest integer that needs no allocation, and 53 the widest that a float holds exactly.
WIDTHS = (8, 16, 31, 32, 50, 51, 51, 53, 63, 64, 64, 127, 128)


def evenly(*templates: object) -> dict[str, float]:
    return dict.fromkeys(map(str, templates), 1)


LEAVES: Productions = {
    "int": {"$small": 3, "$edge": 1},
    "float": {"$fraction": 3, "$extreme": 0.15},
    "small": evenly(1, 2, 3, 4, 5, 7, 10, 31, 100, 255, "(-1)", "(-2)", "(-8)"),
    "fraction": evenly(0.5, 0.1, 1.0, 1.5, 3.0, 1e-3, 100.25, "(-0.75)", "(-2.0)"),
    "extreme": evenly(0.0, "(-0.0)", 1e308, 5e-324, 2.0**53, 2.0**63, "(-2.0**63)", "math.inf", "math.nan"),
    "odd": evenly(True, False, None, 0, 2.0, -0.5, "$edge", "(-$edge)", "$extreme", 2**64, "1j"),
    "divisor": {"$small": 6, "$modulus": 2, "($int | 1)": 2, "$int": 0.5},
    "shift": {"$distance": 6, "($int & 7)": 1, "($int & 63)": 1, "($int % 70 - 1)": 0.3},
    "bounded": {"($int & $mask)": 4, "($int % $modulus)": 3, "(($int & $mask) - $edge)": 1},
    "real": {"($float * $fraction)": 2, "($float + $fraction)": 2, "($float % 64.0)": 2, "($float / 3.0)": 1},
    "test": {"($int $compare $int)": 4, "($float $compare $float)": 2, "($int $compare $float)": 1, "($int & 1)": 1},
    "compare": evenly("<", "<=", "==", "!=", ">", ">="),
    "when": evenly("i == 3", "i == 5", "i == 8", "i % 7 == 6"),
    "items": {"range($int & 3)": 2, "range(3)": 1, "range(5, 0, -2)": 1, "($int, $int)": 1, "$crossing": 1},
    "some": {"range(1, 4)": 1, "($int, $int, $int)": 1, "$crossing": 0.5},
}

BRANCHES: Productions = {
    "int": {
        **dict.fromkeys(["$int + $int", "$int - $int", "$int * $int"], 5),
        **dict.fromkeys(["$int & $int", "$int | $int", "$int ^ $int", "$bounded"], 2),
        **dict.fromkeys(["$int // $divisor", "$int % $divisor", "$int << $shift", "$int >> $shift"], 2),
        **evenly("-$int", "~$int", "abs($int)", "min($int, $int)", "max($int, $int)", "$int if $test else $int"),
        **dict.fromkeys(["$int ** 2", "$int or $int", "$int and $int", "int($float)", "$int + $test"], 0.5),
        **dict.fromkeys(["math.floor($float)", "divmod($int, $divisor)[1]", "pow($int, 3, $modulus)"], 0.2),
    },
    "float": {
        **dict.fromkeys(["$float + $float", "$float - $float", "$float * $float"], 4),
        **dict.fromkeys(["$float / $float", "$int / $divisor", "$float * $int", "$int - $float"], 1.5),
        **evenly("-$float", "abs($float)", "float($int)", "math.sqrt(abs($float))", "$float if $test else $float"),
        **dict.fromkeys(["$float // $fraction", "$float % $fraction", "min($float, $int)", "max($float, $float)"], 0.7),
        **dict.fromkeys(["$float ** 2", "math.sin($float)", "math.sqrt($float)", "$float * math.pi"], 0.3),
    },
    "test": {
        **dict.fromkeys(["$int $compare $int", "$float $compare $float"], 3),
        **evenly("not $test", "$test and $test", "$test or $test", "$int $compare $int $compare $int"),
        **dict.fromkeys(["isinstance($int, int)", "isinstance($float, (int, str))", "$int in (0, 1, $int)"], 0.5),
    },
}

SIMPLE = {
    "$intvar = $bounded": 8,
    "$intvar += $bounded": 2,
    "$intvar -= $small": 1,
    "$intvar ^= $bounded": 1,
    "$intvar *= $small": 0.5,
    "$intvar <<= 1": 0.5,
    "$intvar //= $divisor": 0.5,
    "$intvar, $intvar = $bounded, $intvar": 1,
    "$floatvar = $real": 3,
    "$floatvar += $real": 2,
    "print($int, $test)": 1.5,
    "print($float)": 0.5,
}

COMPOUND = {
    "if $test:\n    $block": 2,
    "if $test:\n    $block\nelse:\n    $statement": 2,
    "for @v in $items:\n    $block+": 3,
    "for @v in $items:\n    if $test+:\n        continue\n    $block+": 0.5,
    "for @v in $items:\n    $statement+\n    if $test+:\n        break\nelse:\n    $statement": 1,
    "for @v, @w in enumerate($items, $int):\n    $block+": 1,
    "for @v, @w in zip($items, $some):\n    $block+": 1,
    "@v = 0\nwhile @v < 3 and $test+:\n    @v += 1\n    $block+": 1,
    "try:\n    $intvar = $int // ($int & 3) & $mask\n    $statement\nexcept ZeroDivisionError:\n    $statement": 1,
    "try:\n    $block\nfinally:\n    $intvar = $bounded": 1,
    "if $when:\n    $intvar = $odd": 1,
    "if $when:\n    $floatvar = $odd": 0.5,
}


def expressions(rng: random.Random) -> Grammar:
    """Most constants lie at the edges of one width, so that values keep crossing it."""
    bits, other = rng.choice(WIDTHS), rng.choice(WIDTHS)
    half, full = 2 ** (bits - 1), 2**bits
    constants: Productions = {
        "edge": evenly(half - 2, half - 1, half, f"({-half})", f"({-half - 1})", full - 1, full, 2 ** (bits // 2) + 1),
        "mask": {str(full - 1): 3, str(half - 1): 1, str(2**other - 1): 1, "65535": 2},
        "modulus": {**evenly(97, 1009, 1000000007, half, full - 59), str(2**other + 1): 0.5, f"({1 - half})": 0.5},
        "distance": evenly(0, 1, 2, 5, 13, bits // 2, bits - 1, bits, other),
        "crossing": evenly(f"range({half - 2}, {half + 1})", f"range({1 - half}, {-2 - half}, -1)"),
    }
    return Grammar(rng, LEAVES, BRANCHES).plus(constants)
