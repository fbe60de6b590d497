"""Changes what is embedded, and outlives the copies of it. No CPython has an answer to that."""

import dbm.gnu
import os
import shutil
import sqlite3
import subprocess
import sys
from collections.abc import Callable
from importlib import resources
from pathlib import Path

import kit

KIT = Path(kit.__file__).parent


def attempt(action: Callable[[], object]) -> None:
    try:
        print(action())
    except (OSError, sqlite3.Error) as error:
        print(getattr(error, "strerror", error))


if sys.argv[1:] == ["make"]:
    with dbm.gnu.open("kit/words.gdbm", "n") as words:
        words["a"] = "b"
    sqlite3.connect("kit/rows.db").executescript("create table t(a)").connection.close()
    sys.exit()

attempt(lambda: dbm.open(KIT / "words.gdbm")["a"])
attempt(lambda: dbm.open(KIT / "words.gdbm", "c"))
attempt(lambda: sqlite3.connect(KIT / "rows.db").execute("insert into t values (1)"))
attempt(lambda: open(KIT / "tool", "r+"))

attempt(lambda: subprocess.call([KIT / "tool"]))
(KIT / "tool").chmod(0o755)
attempt(lambda: subprocess.call([KIT / "tool"]))

with resources.as_file(KIT / "tool") as copy:
    shutil.rmtree(copy.parents[2])
    print(copy.read_text().split()[-1], subprocess.call([copy]), len(os.listdir(os.environ["TMPDIR"])))

os.chdir(KIT)
Path("notes.txt").write_text("kept")
subprocess.run(["cp", KIT / "rows.db", KIT / "copied.db"], check=True)
sqlite3.connect((KIT / "new.db").as_uri(), uri=True).executescript("create table t(a)").connection.close()
