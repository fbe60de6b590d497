#!/usr/bin/env python3
"""Rewrites the standard library's own profile, from a run of the library jobs in scripts/training.

A build without a profile compiles what this one names, if the program imports it. Run it after a change to the
library, then build ophid again.

    profile_library.py target/release/ophid
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import peers

ROOT = Path(__file__).resolve().parents[1]
PROFILE = ROOT / "compiler/bundle/src/profiles/standard.ophid-profile"
# A program does such work once, however much data it has, so compiling it would only make the build longer.
SELDOM_REPEATED = ["command_lines", "declaring", "documentation", "patterns", "testing"]
ROUNDS = 30
# For each package. rustc takes about 20 ms for a line, in the first build of every program that imports it.
MOST_LINES = 250
# For each line, in one round. This leaves out what runs while modules are imported.
FEWEST_STEPS = 100

DRIVER = f"""\
import library_jobs

for job in library_jobs.JOBS:
    for _ in range({ROUNDS} if job.__name__ not in {SELDOM_REPEATED} else 0):
        job()
"""


@dataclass
class Function:
    module: str
    text: str
    steps: list[int]

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]

    @property
    def density(self) -> float:
        return sum(self.steps) / (len(self.steps) + 2)


def library_functions(profile: str) -> list[Function]:
    found = []
    for module, body in re.findall(r"^module (.*)\n((?:.+\n)*)", profile, re.MULTILINE):
        for text, name, lines in re.findall(r"^(function \S+ (.*)\n.*\n  lines(.*)\n(?:  .*\n)*)", body, re.MULTILINE):
            function = Function(module, text, [int(word.partition(":")[2]) for word in lines.split()])
            if name != "<module>" and function.package in sys.stdlib_module_names:
                found.append(function)
    return found


def hottest(functions: list[Function]) -> list[Function]:
    lines, kept = Counter[str](), set()
    for function in sorted(functions, key=lambda function: -function.density):
        if function.density >= FEWEST_STEPS * ROUNDS and lines[function.package] + len(function.steps) <= MOST_LINES:
            lines[function.package] += len(function.steps)
            kept.add(id(function))
    print(*(f"{package}: {count} lines" for package, count in sorted(lines.items())), sep="\n")
    return [function for function in functions if id(function) in kept]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ophid", type=peers.program)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(ROOT / "scripts/training/library_jobs.py", folder)
        (folder / "main.py").write_text(DRIVER)
        subprocess.run([args.ophid, "profile", "main.py"], cwd=folder, check=True)
        recorded = (folder / "main.ophid-profile").read_text()
    text, module = recorded.partition("\n")[0] + "\n", None
    for function in hottest(library_functions(recorded)):
        text += (f"\nmodule {function.module}\n" if function.module != module else "") + function.text
        module = function.module
    PROFILE.write_text(text + "\nend\n")


if __name__ == "__main__":
    main()
