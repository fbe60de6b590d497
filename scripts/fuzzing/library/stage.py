"""Calls the function of a generated program many times, with arguments that share objects in ever other ways.

It is a library to the program. So the compiler sees neither the types of the arguments nor any finaliser, and has
nothing here to compile.
"""

from __future__ import annotations

import _weakref
import sys

# Importing `typing` would take longer than all the rest of a program.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

# The first calls share nothing and raise nothing, so that every cache is warm for the rest.
PLAIN_CALLS, CALLS = 14, 54
G = x = y = 0


class Dice:
    """The same choices under every Python."""

    def __init__(self, seed: int) -> None:
        self.state = seed
        self.is_loaded = True

    def pick(self, *options: Any) -> Any:  # noqa: ANN401  (the options differ in type)
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return options[0 if self.is_loaded else (self.state >> 33) % len(options)]


class Finalised:
    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def __del__(self) -> None:
        self.action()


class Referent:
    pass


def suspended(action: Callable[[], None]) -> Iterator[None]:
    try:
        yield
    finally:
        action()


def caller() -> str:
    """The innermost function of the program that is running."""
    frame: Any = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__") != "__main__":
        frame = frame.f_back
    return "" if frame is None else str(frame.f_code.co_name)


class World:
    """The arguments of one call, and what the finalisers saw of them."""

    def __init__(self, dice: Dice, box: Callable[..., Any], names: dict[str, Any]) -> None:
        self.dice, self.names, self.pick = dice, names, dice.pick
        self.log: list[object] = []
        self.references: list[object] = []
        self.module = self.pick(sys.modules[__name__], sys.modules["__main__"])
        for namespace in names, globals():
            namespace.update(G=0, x=1, y=2)
        self.xs = self.pick([0, 1], [0], [], [1, 1, 2], [], [0, 1])
        self.ys = self.pick([2, 3], self.xs, self.xs, *[self.xs + more for more in ([0], [1], [0, 1], [1, 1, 1])])
        self.o = box(1, 2)
        self.p = self.pick(box(3, 4), self.o)
        self.d = self.mapping()
        self.e = self.pick(self.mapping(), self.d)
        self.buffer = bytearray(4)
        self.view = self.pick(bytearray(4), self.buffer, memoryview(self.buffer))
        for holder in self.o, self.p:
            holder.items, holder.held = self.pick([5], self.xs, self.ys), None

    def mapping(self) -> dict[str, Any]:
        kind = self.pick("full", "empty", "globals", "globals", "module", "instance")
        if kind in ("full", "empty"):
            return {"G": 0, "x": 1, "y": 2} if kind == "full" else {}
        return self.names if kind == "globals" else vars(self.module if kind == "module" else self.o)

    def token(self) -> object:
        """An object whose end changes the world."""
        number, action = self.pick(0, 1, 2, 3), self.act
        kind = self.pick("none", "none", "del", "generator", "callback", "nested")
        if kind == "generator":
            generator = suspended(lambda: action(number))
            next(generator)
            return generator
        if kind == "callback":
            referent = Referent()
            self.references.append(_weakref.ref(referent, lambda _: action(number)))
            return referent
        if kind == "none":
            return None
        finalised = Finalised(lambda: action(number))
        return finalised if kind == "del" else (finalised,)

    def act(self, number: int) -> None:
        self.log.append((number, caller(), self.state()))
        if number == 0:
            self.xs.append(7)
        elif number == 1:
            self.o.x += 10
        elif number == 2:
            self.names["G"] += 100

    def state(self) -> str:
        d, e, o, p = self.d, self.e, self.o, self.p
        named = d.get("G"), d.get("x"), e.get("G"), e.get("x"), self.names["G"], self.names["x"], G, x
        return f"{self.xs}{self.ys}{named}{o.x, o.y, p.x, p.y}{self.buffer.hex()}"

    def call(self, function: Callable[..., object]) -> object:
        holders, slots = (self.o, self.p), [self.token(), None]
        for holder in holders:
            holder.held = self.token()
        arguments = self.xs, self.ys, self.d, self.e, self.pick({1}, set()), *holders, self.module
        try:
            return repr(function(*arguments, self.buffer, self.view, slots, self.token, self.pick(5, 3, 9)))
        except Exception as error:
            return type(error).__name__
        finally:
            self.log.append("end")
            self.o.held = self.p.held = None


def run(function: Callable[..., object], box: Callable[..., Any], names: dict[str, Any], seed: int) -> None:
    dice = Dice(seed)
    for number in range(CALLS):
        dice.is_loaded = number < PLAIN_CALLS
        world = World(dice, box, names)
        result = world.call(function)
        print(number, result, world.state(), *world.log)
