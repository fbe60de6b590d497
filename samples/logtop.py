"""Finds the commonest kinds of line in logs, by masking the times, addresses and numbers that tell them apart."""

import argparse
import re
import shlex
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import chdir
from pathlib import Path

# The first alternative that matches wins, so the more particular come first.
VARIABLE = re.compile(
    r"""
      (?P<time> (?:\d{4}-\d\d-\d\d[T ] | [A-Z][a-z]{2}\ +\d+\ )? \d\d:\d\d:\d\d (?:[.,]\d+)? (?:Z|[+-]\d\d:?\d\d)? )
    | (?P<address> \b \d{1,3} (?:\.\d{1,3}){3} (?::\d+)? \b )
    | (?P<id> \b (?=[\d-]*[a-f]) [\da-f]{8,} (?:-[\da-f]{4,})* \b )
    | (?P<text> "[^"]*" )
    | (?P<n> \b \d+ (?:\.\d+)? )
    """,
    re.VERBOSE,
)

EXAMPLE = """\
2025-03-01T09:00:01Z INFO accepted 192.0.2.7:51234
2025-03-01T09:00:01Z INFO request 9f3c2a71 took 12.5ms
2025-03-01T09:00:02Z INFO accepted 192.0.2.9:40112
2025-03-01T09:00:02Z WARN no such page "/old/prices"
2025-03-01T09:00:03Z INFO request 04be77d0 took 8ms
2025-03-01T09:00:07Z ERROR query timed out after 5000ms, attempt 1
2025-03-01T09:00:12Z ERROR query timed out after 5000ms, attempt 2
2025-03-01T09:00:13Z INFO request c0a1e5f2 took 10342ms
"""


def read_lines(names: list[str]) -> Iterator[str]:
    for name in names:
        source = sys.stdin.fileno() if name == "-" else name
        with open(source, encoding="utf-8", errors="replace", closefd=name != "-") as file:
            yield from file


def mask(line: str) -> str:
    return VARIABLE.sub(lambda found: f"<{found.lastgroup}>", line.strip())


def summarise(lines: Iterable[str], top: int) -> None:
    kinds = Counter(mask(line) for line in lines if line.strip())
    total = kinds.total()
    for kind, count in kinds.most_common(top):
        print(f"{count:7,} {count / total:6.1%}  {kind}")
    print(f"Lines: {total:,}. Kinds: {len(kinds):,}.")


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="logtop", description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE", help="a log, or - for the standard input")
    parser.add_argument("-n", "--top", type=int, default=20, help="how many kinds to show (default: %(default)s)")
    parser.add_argument("-m", "--match", default="", metavar="REGEX", help="count only the lines that match")
    options = parser.parse_args(arguments)
    try:
        summarise(filter(re.compile(options.match).search, read_lines(options.files)), options.top)
    except (OSError, re.PatternError) as error:
        sys.exit(f"logtop: {error}")


def demonstrate() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("app.log").write_text(EXAMPLE)
        for command in ("app.log", "--match 'WARN|ERROR' --top 1 app.log"):
            print("$ logtop", command)
            main(shlex.split(command))


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1:])
    else:
        demonstrate()
