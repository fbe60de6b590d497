"""Runs an SQL query on CSV files. Each file is a table named after it, and its first row names the columns."""

import argparse
import csv
import re
import shlex
import sqlite3
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

# No leading zeros and no more than 18 digits, so that postal codes and long identifiers stay text.
NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,17})(\.[0-9]+)?")

EXAMPLES = {
    "parts.csv": 'id,name,price\n1,"Bolt, M6",0.25\n2,Hinge,3.5\n3,Bracket,1.75\n4,Latch,\n',
    "orders.csv": "day,part,count\n2025-03-01,1,200\n2025-03-01,2,12\n2025-03-02,1,50\n2025-03-03,3,40\n",
}


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def typed(field: str) -> int | float | str | None:
    if number := NUMBER.fullmatch(field):
        return float(field) if number[1] else int(field)
    return field or None


def load(database: sqlite3.Connection, path: Path, delimiter: str) -> None:
    with path.open(newline="", encoding="utf-8-sig") as file:
        reader = csv.reader(file, delimiter=delimiter)
        header = next(reader, None)
        if not header:
            raise ValueError(f"{path} has no header")
        database.execute(f"CREATE TABLE {quote(path.stem)} ({', '.join(map(quote, header))})")
        insert = f"INSERT INTO {quote(path.stem)} VALUES ({', '.join('?' * len(header))})"
        for row in filter(None, reader):
            if len(row) != len(header):
                raise ValueError(f"{path}:{reader.line_num}: expected {len(header)} fields, found {len(row)}")
            database.execute(insert, [typed(field) for field in row])


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="csvsql", description=__doc__)
    parser.add_argument("query")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--tabs", action="store_true", help="the files have tabs between their fields")
    parser.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    options = parser.parse_args(arguments)
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            for path in options.files:
                load(database, path, "\t" if options.tabs else ",")
            cursor = database.execute(options.query)
            rows = [[column[0] for column in cursor.description or ()]]
            rows += [["" if value is None else str(value) for value in row] for row in cursor]
    except (OSError, ValueError, csv.Error, sqlite3.Error) as error:
        sys.exit(f"csvsql: {error}")
    if options.csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    else:
        print_table(rows)


def demonstrate() -> None:
    sales = "SELECT name, sum(count * price) AS total FROM orders JOIN parts ON id = part GROUP BY id ORDER BY 2 DESC"
    cheap = "SELECT name, price FROM parts WHERE price < 2 OR price IS NULL ORDER BY name"
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in EXAMPLES.items():
            Path(name).write_text(text)
        for arguments in ([sales, *EXAMPLES], ["--csv", cheap, "parts.csv"]):
            print("$ csvsql", shlex.join(arguments))
            main(arguments)


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1:])
    else:
        demonstrate()
