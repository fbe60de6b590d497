#!/usr/bin/env python3
"""Lists the functions in which the embedded standard library differs from that of CPython 3.14.

Comments, docstrings and layout do not count. Needs scripts/install-peers first. Some of the differences are the
changes of that CPython's packager, and some are ours, from runtime/stdlib/python/patches.

    library_diff.py                 a line for each file that differs
    library_diff.py tarfile.py      the differences in these files, in full
"""

import argparse
import ast
import difflib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

ROOT = Path(__file__).resolve().parent.parent
# The embedded files that CPython has under another name.
RENAMED = {
    "_frozen_importlib.py": "importlib/_bootstrap.py",
    "_frozen_importlib_external.py": "importlib/_bootstrap_external.py",
}
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def definitions(file: Path) -> dict[str, str]:
    """The code of each function and method, by its dotted name. Other statements go under their class or module."""
    tree = ast.parse(file.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, *SCOPES)) and ast.get_docstring(node) is not None:
            del node.body[0]
    found: dict[str, str] = {}

    def add(name: str, node: ast.AST) -> None:
        found[name] = found.get(name, "") + ast.unparse(node) + "\n"

    def visit(scope: str, body: list[ast.stmt]) -> None:
        for node in body:
            name = f"{scope}.{node.name}".lstrip(".") if isinstance(node, SCOPES) else scope or "<module>"
            if isinstance(node, ast.ClassDef):
                visit(name, node.body)
                node.body = []
            add(name, node)

    visit("", tree.body)
    return found


def compare(embedded: Path, original: Path, chosen: list[str]) -> None:
    paths = sorted(str(file.relative_to(embedded)) for file in embedded.rglob("*.py"))
    if unknown := set(chosen) - set(paths):
        sys.exit(f"error: the embedded library has no {', '.join(sorted(unknown))}")
    for path in chosen or paths:
        counterpart = original / RENAMED.get(path, path)
        if not counterpart.exists():
            print(f"{path}: only embedded")
            continue
        ours, theirs = definitions(embedded / path), definitions(counterpart)
        names = [name for name in ours | theirs if ours.get(name) != theirs.get(name)]
        if names:
            print(f"{path}: {', '.join(names)}")
        for name in names if chosen else []:
            before, after = (side.get(name, "").splitlines(keepends=True) for side in (ours, theirs))
            sys.stdout.writelines(difflib.unified_diff(before, after, f"embedded {name}", f"CPython {name}"))
    if not chosen:
        absent = {str(file.relative_to(original)) for file in original.rglob("*.py")} - {*paths, *RENAMED.values()}
        folders = {str(Path(path).parent) for path in paths}
        shown = {path if str(Path(path).parent) in folders else Path(path).parts[0] for path in absent}
        print("not embedded:", ", ".join(sorted(shown)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="FILE", help="a path within the library")
    files = parser.parse_args().files
    # Only CPython 3.14 can parse its own library.
    if sys.version_info[:2] != (3, 14) or not Path(os.__file__).resolve().is_relative_to(peers.FOLDER.resolve()):
        oracle = peers.interpreter("python3.14")
        os.execv(oracle, [str(oracle), "-B", *sys.argv])
    with tempfile.TemporaryDirectory() as embedded:
        unpack = ["cargo", "run", "--quiet", "--package", "ophid-library", "--example", "unpack", embedded]
        subprocess.run(unpack, cwd=ROOT, check=True)
        compare(Path(embedded), Path(os.__file__).parent, files)


if __name__ == "__main__":
    main()
