"""Expands templates of Python source at random.

`$kind` is a hole, filled from the productions of that kind. `@v` and `@w` are new integer variables, which only the
holes marked `$kind+` see. A line that is only `$block` or `$statement` gets statements, at its indentation.
"""

from __future__ import annotations

import random
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

# For each kind, its templates and their weights.
Productions = Mapping[str, Mapping[str, float]]

HOLE = re.compile(r"^(?P<indent> *)\$(?P<lines>block|statement)(?P<inside>\+?)$|\$(?P<kind>\w+)(?P<sees>\+?)", re.M)
DEPTHS = (1, 2, 2, 3)


def merged(old: Productions, new: Productions) -> Productions:
    return {kind: {**old.get(kind, {}), **new.get(kind, {})} for kind in {**old, **new}}


@dataclass(frozen=True)
class Grammar:
    """What may be written at one place in a program."""

    rng: random.Random
    # Leaves never lead back to their own kind, so expansion ends. Branches use up depth.
    leaves: Productions = field(default_factory=dict)
    branches: Productions = field(default_factory=dict)
    nesting: int = 0

    def plus(self, leaves: Productions | None = None, branches: Productions | None = None) -> Grammar:
        return replace(self, leaves=merged(self.leaves, leaves or {}), branches=merged(self.branches, branches or {}))

    def reading(self, ints: str, floats: str = "") -> Grammar:
        """Adds the names in two lists that are separated by spaces."""
        return self.plus({"int": dict.fromkeys(ints.split(), 4), "float": dict.fromkeys(floats.split(), 4)})

    def expand(self, template: str, depth: int | None = None) -> str:
        names = {mark: f"{mark[1]}{self.nesting}" for mark in ("@v", "@w") if mark in template}
        for mark, name in names.items():
            template = template.replace(mark, name)
        inner = replace(self.reading(" ".join(names.values())), nesting=self.nesting + 1) if names else self

        def fill(hole: re.Match[str]) -> str:
            grammar = inner if hole["inside"] or hole["sees"] else self
            if hole["lines"]:
                count = self.rng.randint(1, 2) if hole["lines"] == "block" else 1
                return textwrap.indent("\n".join(grammar._statement() for _ in range(count)), hole["indent"])
            return grammar._produce(hole["kind"], self.rng.choice(DEPTHS) if depth is None else depth)

        return HOLE.sub(fill, template)

    def _produce(self, kind: str, depth: int) -> str:
        if kind in self.branches and depth > 0 and self.rng.random() < 0.8:
            return f"({self.expand(self._pick(self.branches[kind]), depth - 1)})"
        return self.expand(self._pick(self.leaves[kind]), depth)

    def _statement(self) -> str:
        if self.rng.random() < 0.4 - 0.15 * self.nesting:
            return replace(self, nesting=self.nesting + 1).expand(self._pick(self.branches["statement"]))
        return self.expand(self._pick(self.leaves["statement"]))

    def _pick(self, options: Mapping[str, float]) -> str:
        return self.rng.choices(list(options), list(options.values()))[0]
