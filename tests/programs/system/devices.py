import fcntl
import grp
import json
import mmap
import os
import platform
import pwd
import sysconfig
import termios
import tty
import uuid
from multiprocessing import shared_memory
from pathlib import Path


def show(*calls):
    for call in calls:
        try:
            print(call())
        except (OSError, ValueError, TypeError, IndexError, BufferError, termios.error) as error:
            print(type(error).__name__, error)


Path("data").write_bytes(b"one\ntwo\nthree\n")
with open("data", "r+b") as file, mmap.mmap(file.fileno(), 0) as pages:
    show(pages.readline, lambda: pages.write(b"TW"), pages.tell, lambda: pages.find(b"e"), lambda: pages[::-4], lambda: pages[14])
    with memoryview(pages) as view:
        view[0] = ord("O")
        show(pages.close, lambda: pages.resize(20))
    show(lambda: pages.resize(6), pages.size, lambda: list(pages)[:2], lambda: pages.seek(7), pages.flush, file.read)
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as fixed:
        show(lambda: fixed.write(b"x"), lambda: memoryview(fixed).readonly)
    with open("data") as rival:
        show(lambda: fcntl.flock(file, fcntl.LOCK_EX), lambda: fcntl.flock(rival, fcntl.LOCK_SH | fcntl.LOCK_NB))
show(pages.read, lambda: mmap.mmap(-1, 0))

block = shared_memory.SharedMemory(create=True, size=8, track=False)
same = shared_memory.SharedMemory(block.name, track=False)
block.buf[:2] = b"hi"
print(bytes(same.buf[:3]), same.close(), block.close(), block.unlink())

controller, terminal = os.openpty()
tty.setraw(terminal)
termios.tcsetwinsize(terminal, (30, 100))
print(termios.tcgetattr(terminal)[3] & termios.ECHO, termios.tcgetattr(terminal)[6][termios.VMIN], os.get_terminal_size(terminal))
size = bytearray(8)
print(fcntl.ioctl(controller, termios.TIOCGWINSZ, size), size == fcntl.ioctl(terminal, termios.TIOCGWINSZ, bytes(8)))
show(lambda: termios.tcgetattr(os.pipe()[0]), lambda: pwd.getpwuid(0).pw_name, lambda: grp.getgrgid(0).gr_gid)
print([os.path.normpath(path) for path in ("", "//a/./b/../c/", "///..", "../../a", b"a/..")], os.path.splitroot("///a"))
print(platform.python_version_tuple()[:2], sysconfig.get_python_version(), uuid.uuid4().version, uuid.uuid1(1).node)

# The program's and the library's files can be found, wherever they are kept.
script, library = Path(__file__), Path(json.__file__).parent
print(script.is_file(), script.stat().st_size == len(script.read_bytes()), script.name in os.listdir(script.parent))
print(library.is_dir(), "decoder.py" in [path.name for path in library.glob("*.py")], script.samefile(json.__file__))
with os.scandir(library) as entries:
    print(all(entry.stat().st_size for entry in entries if entry.is_file()), os.access(script, os.R_OK), script.resolve().name)
os.chdir(script.parent)
print(Path(script.name).read_text()[:12], Path.cwd().samefile(script.parent), os.path.exists("absent"))
