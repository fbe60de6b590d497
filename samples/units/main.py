"""Converts between units of measure: units QUANTITY UNIT, as in units "60 mi/h" m/s; or units --list"""

import sys

from measures.table import load, parse

EXAMPLES = [
    ("26.2 mi", "km"),
    ("60 mi/h", "m/s"),
    ("32 psi", "bar"),
    ("2 kW * 45 min", "MJ"),
    ("1 acre * 1 in", "m^3"),
    ("100 Mbit/s", "GiB/h"),
    ("1 kg", "ft"),
]


def convert(source: str, target: str) -> str:
    units = load()
    return f"{source} = {parse(source, units).measured_in(parse(target, units)):.6g} {target}"


def main() -> None:
    match sys.argv[1:]:
        case []:
            for source, target in EXAMPLES:
                try:
                    print(convert(source, target))
                except ValueError as error:
                    print(f"{source}: {error}")
        case ["--list"]:
            print(*sorted(load(), key=str.casefold))
        case [source, target]:
            try:
                print(convert(source, target))
            except (ValueError, ArithmeticError) as error:
                sys.exit(f"units: {error}")
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
