#!/usr/bin/env python3
"""Writes the tables of the `unicodedata` module. Run it with CPython 3.14, whose Unicode database it reads."""

import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parent.parent / "runtime/stdlib/common/src/unicodedata/tables.rs"
CHARACTERS = [chr(point) for point in range(sys.maxunicode + 1)]
OLD = unicodedata.ucd_3_2_0
UNCHANGED = "="

PROPERTIES: dict[str, Callable[[Any, str], object]] = {
    "CATEGORY": lambda database, character: database.category(character),
    "BIDIRECTIONAL": lambda database, character: database.bidirectional(character),
    "WIDTH": lambda database, character: database.east_asian_width(character),
    "MIRRORED": lambda database, character: database.mirrored(character),
    "DECIMAL": lambda database, character: int(database.decimal(character, None) is not None),
    "NUMERIC": lambda database, character: database.numeric(character, ""),
    "DECOMPOSITION_TAG": lambda database, character: database.decomposition(character).rstrip(" 0123456789ABCDEF"),
}


def wrap(words: Iterable[str], indent: int) -> str:
    return textwrap.fill(" ".join(words), 120, initial_indent=" " * indent, subsequent_indent=" " * indent)


def runs(column: list[str], values: list[str]) -> str:
    starts = (point for point, value in enumerate(column) if point == 0 or value != column[point - 1])
    return wrap((f"{point << 8 | values.index(column[point]):#x}," for point in starts), 8)


def property_table(name: str, read: Callable[[Any, str], object], is_old: list[bool]) -> str:
    current = [str(read(unicodedata, character)) for character in CHARACTERS]
    unassigned = str(read(OLD, "\u0378"))
    expected = (value if known else unassigned for value, known in zip(current, is_old, strict=True))
    old = (str(read(OLD, character)) for character in CHARACTERS)
    changes = [UNCHANGED if value == usual else value for value, usual in zip(old, expected, strict=True)]
    values = list(dict.fromkeys([UNCHANGED, unassigned, *current, *changes]))
    assert len(values) <= 256
    listed = "\\\n        ".join(textwrap.wrap(",".join(values), 104, break_on_hyphens=False))
    return (
        f"pub static {name}: Property = Property {{\n"
        f'    values: "{listed}",\n'
        f"    current: &[\n{runs(current, values)}\n    ],\n"
        f"    old_changes: &[\n{runs(changes, values)}\n    ],\n"
        "    objects: Lazy::new(),\n};\n"
    )


def partial_decompositions() -> Iterable[str]:
    for character in CHARACTERS:
        parts = [int(word, 16) for word in unicodedata.decomposition(character).split() if word[0] != "<"]
        if parts and "".join(map(chr, parts)) != unicodedata.normalize("NFKD", character):
            yield from (f"{point:#x}," for point in [1 << 31 | ord(character), *parts])


def main() -> None:
    assert unicodedata.unidata_version == "16.0.0"
    is_old = [OLD.category(character) != "Cn" for character in CHARACTERS]
    sections = [
        "//! The Unicode Character Database, versions 16.0 and 3.2. Written by `scripts/unicode_tables.py`.\n",
        "use ophid_runtime::prelude::Lazy;\n\nuse super::property::Property;\n",
        "/// Whether Unicode 3.2 has a character, as runs.\n"
        "pub static IS_OLD: &[u32] = &[\n" + runs([str(known) for known in is_old], ["False", "True"]) + "\n];\n",
        *(property_table(name, read, is_old) for name, read in PROPERTIES.items()),
        "/// The decompositions whose parts decompose further: a character with the top bit set, then its parts.\n"
        f"pub static PARTIAL_DECOMPOSITIONS: &[u32] = &[\n{wrap(partial_decompositions(), 4)}\n];\n",
    ]
    TARGET.write_text("\n".join(sections))


if __name__ == "__main__":
    main()
