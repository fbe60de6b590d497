"""Reads the table of units, and expressions that use them."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from .quantity import BASE_UNITS, Quantity

FACTOR = re.compile(r"\s*(?:(-?\d*\.?\d+(?:e[-+]?\d+)?)|([A-Za-z]+))(?:\^(-?\d+))?\s*")


def parse(text: str, units: dict[str, Quantity]) -> Quantity:
    """Factors side by side bind more tightly than * and /, so "J / kg s" divides by both."""
    result = Quantity(1.0)
    parts = ["*", *re.split(r"([*/])", text)]
    for sign, term in zip(parts[::2], parts[1::2], strict=True):
        if not term or FACTOR.sub("", term):
            raise ValueError(f"cannot read {text!r}")
        for number, name, exponent in FACTOR.findall(term):
            if name and name not in units:
                raise ValueError(f"unknown unit {name!r}")
            factor = units[name] if name else Quantity(float(number))
            result *= factor ** (int(exponent or 1) * (-1 if sign == "/" else 1))
    return result


@cache
def load() -> dict[str, Quantity]:
    units = {name: Quantity(1.0, tuple(int(name == base) for base in BASE_UNITS)) for name in BASE_UNITS}
    for group in tomllib.loads(files("measures").joinpath("units.toml").read_text(encoding="utf-8")).values():
        for name, definition in group.items():
            units[name] = parse(definition, units)
    return units
