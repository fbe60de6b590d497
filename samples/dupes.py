"""Lists the files that have the same content, with those that waste the most space first. It changes nothing."""

import argparse
import hashlib
import stat
import sys
import tempfile
from collections import defaultdict
from contextlib import chdir
from pathlib import Path


def warn(error: OSError) -> None:
    print(f"dupes: {error}", file=sys.stderr)


def by_size(folders: list[Path], smallest: int) -> dict[int, list[Path]]:
    """Skips symbolic links, and counts a file with several hard links once."""
    sizes: dict[int, list[Path]] = defaultdict(list)
    seen: set[tuple[int, int]] = set()
    paths = [parent / name for folder in folders for parent, _, names in folder.walk(on_error=warn) for name in names]
    for path in sorted(paths):
        try:
            status = path.lstat()
        except OSError as error:
            warn(error)
            continue
        identity = (status.st_dev, status.st_ino)
        if stat.S_ISREG(status.st_mode) and status.st_size >= smallest and identity not in seen:
            seen.add(identity)
            sizes[status.st_size].append(path)
    return sizes


def by_content(paths: list[Path]) -> dict[str, list[Path]]:
    digests: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        try:
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            digests[digest].append(path)
        except OSError as error:
            warn(error)
    return digests


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="dupes", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--min-size", type=int, default=1, metavar="BYTES", help="skip smaller files (default: 1)")
    options = parser.parse_args(arguments)
    for folder in options.folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    # A file is read only if another has its size.
    groups = [
        (size * (len(copies) - 1), digest, copies)
        for size, paths in by_size(options.folders, options.min_size).items()
        if len(paths) > 1
        for digest, copies in by_content(paths).items()
        if len(copies) > 1
    ]
    for wasted, digest, copies in sorted(groups, reverse=True):
        print(f"{digest[:12]}: {len(copies)} copies waste {wasted:,} bytes", *copies, sep="\n  ")
    print(f"{sum(wasted for wasted, _, _ in groups):,} bytes could be freed.")


def demonstrate() -> None:
    photo = bytes(range(256)) * 40
    examples = {
        "photos/harbour.jpg": photo,
        "photos/same size.jpg": photo[::-1],
        "backup/2024/harbour.jpg": photo,
        "backup/IMG_0042.jpg": photo,
        "notes.txt": b"Water the plants.\n",
        "backup/notes.txt": b"Water the plants.\n",
    }
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, content in examples.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content)
        print("$ dupes .")
        main(["."])


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1:])
    else:
        demonstrate()
