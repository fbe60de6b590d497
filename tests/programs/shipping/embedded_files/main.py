"""The files of a package serve wherever a path does, in this process and in others."""

import contextlib
import glob
import mmap
import os
import shlex
import shutil
import sqlite3
import subprocess
import sys
from importlib import resources
from pathlib import Path

import kit

KIT = Path(kit.__file__).parent
TOOL, SHARE, TEXT = KIT / "bin/tool", KIT / "share", KIT / "share/a b.txt"


def run(title, command, **options):
    print(f"{title}:", repr(subprocess.check_output(command, text=True, **options)))


print([(os.access(path, os.X_OK), os.stat(path).st_mode & 0o100) for path in (TOOL, TEXT, SHARE)])
run("program", [TOOL, "one"])
run("found through PATH", ["tool", "two"], env={"PATH": f"{TOOL.parent}:/usr/bin:/bin"})
run("relative to cwd", ["./tool", "three"], cwd=TOOL.parent)
run("relative to the script's folder", ["kit/bin/tool", "four"], cwd=KIT.parent)
run("argument", ["cat", TEXT])
run("option", ["dd", f"if={TEXT}", "status=none"])
run("shell", f"cat {shlex.quote(str(TEXT))} {shlex.quote(str(SHARE))}/deep/*.txt | sort -r", shell=True)
run("variable", 'cat "$FILE"', shell=True, env={"FILE": str(TEXT)})
run("folder", ["ls", SHARE / "deep"])
sys.stdout.flush()
os.system(shlex.join([str(TOOL), "system"]))
os.waitpid(os.posix_spawn(TOOL, ["tool", "spawn"], {}), 0)

with resources.as_file(resources.files(kit) / "share/deep/c.txt") as file:
    run(f"as_file {file.name}", ["xargs", "-0", "cat"], input=str(file))
with resources.as_file(resources.files(kit) / "share") as folder:
    run(f"as_file {folder.name}", ["xargs", "-0", "ls"], input=str(folder / "deep"))

shutil.copytree(KIT / "bin", "bin")
shutil.copy(TEXT, "bin")
for name in sorted(os.listdir("bin")):
    print(name, oct(os.stat(f"bin/{name}").st_mode & 0o700))
shutil.rmtree("bin")

with open(TEXT, "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped, open("sent", "wb") as sent:
    opened, named = os.fstat(file.fileno()), os.stat(TEXT)
    print(mapped[:], [getattr(opened, it) == getattr(named, it) for it in ("st_size", "st_mode", "st_mtime")])
    print(os.sendfile(sent.fileno(), file.fileno(), 0, 100))
for path, flags in (SHARE, None), (TEXT, os.O_DIRECTORY):
    try:
        open(path) if flags is None else os.open(path, flags)
    except OSError as error:
        print(type(error).__name__)

print(sorted(glob.glob("**/*.txt", root_dir=KIT, recursive=True)))
print([(os.path.relpath(top, KIT), names) for top, _, names, _ in os.fwalk(SHARE / "deep")])
print(os.stat("c.txt", dir_fd=os.open(SHARE / "deep", os.O_RDONLY)).st_size)
with contextlib.chdir(SHARE / "deep"):
    print(Path.cwd() == SHARE / "deep", Path("../a b.txt").read_text().strip())
    run("inherited folder", ["cat", "c.txt"])

for name, is_uri in (SHARE / "log.db", False), ((SHARE / "log.db").as_uri() + "?immutable=1", True):
    with contextlib.closing(sqlite3.connect(name, uri=is_uri)) as database:
        print(database.execute("select * from t").fetchall())

sys.path.append(str(SHARE / "eggs.zip"))
try:
    from egg import yolk
except ImportError as error:
    print(error)
else:
    print(yolk.COLOUR, type(yolk.__loader__).__name__)
