"""Files, folders and paths on Windows."""

import errno
import ntpath
import os
import shutil
import stat
import tempfile
from collections.abc import Callable
from pathlib import Path


def refusal(call: Callable[..., object], *arguments: object) -> None:
    try:
        call(*arguments)
    except OSError as error:
        print(type(error).__name__, errno.errorcode[error.errno or 0], error.winerror, error.filename, error.filename2)
    except (NotImplementedError, ValueError) as error:
        print(type(error).__name__, error)


def spelling() -> None:
    for path in "C:a/../..", "C:/a/./b/..", "//server/share/../x", r"\\?\UNC\server\share\x", "/..", "é:x", "":
        print(ascii((ntpath.splitroot(path), ntpath.normpath(path), ntpath.normpath(path.encode()))))
    print(os.path.abspath("C:/a/b/../c. "), os.path.isabs("/a"), os.path.exists("a\0b"))


def status() -> None:
    Path("tool.EXE").write_text("one\ntwo\n")
    found = os.stat("tool.exe")
    print(stat.filemode(found.st_mode), found.st_size, found.st_nlink, found.st_uid, found.st_reparse_tag)
    os.utime("tool.exe", ns=(1_000_000_199, 1_234_567_890_123_456_789))
    print(os.stat("tool.exe").st_mtime_ns)
    os.link("tool.exe", "other")
    print(os.path.samefile("other", "TOOL.exe"), os.stat("other").st_nlink, os.path.basename(os.path.realpath("OTHER")))
    os.unlink("other")
    os.chmod("tool.exe", stat.S_IREAD)
    print(os.access("tool.exe", os.W_OK), os.stat("tool.exe").st_file_attributes & stat.FILE_ATTRIBUTE_READONLY)
    refusal(os.unlink, "tool.exe")
    os.chmod("tool.exe", stat.S_IWRITE)
    print(stat.S_ISCHR(os.stat(os.devnull).st_mode), os.path.isfile(os.devnull))


def folders() -> None:
    os.makedirs("outer/日本")
    Path("outer/file").write_bytes(b"abc")
    print(sorted(os.listdir("outer")) == ["file", "日本"], sorted(os.listdir(b"outer/")))
    for entry in sorted(os.scandir("outer"), key=os.fspath):
        print(ascii(entry.path), entry.is_dir(), entry.is_junction(), entry.inode() == os.stat(entry).st_ino)
    refusal(os.mkdir, "outer")
    refusal(os.rmdir, "outer")
    refusal(os.listdir, "missing")
    refusal(os.stat, "missing/file")
    refusal(os.rename, "outer/file", "tool.exe")
    refusal(lambda: os.stat("outer", dir_fd=0))
    os.replace("outer/file", "tool.exe")
    shutil.rmtree("outer")
    print(os.listdir(), Path("tool.exe").read_bytes())


def descriptors() -> None:
    for mode in os.O_TEXT, os.O_BINARY:
        file = os.open("lines", os.O_WRONLY | os.O_CREAT | os.O_TRUNC | mode)
        os.write(file, b"a\n")
        print(os.fstat(file).st_size, os.get_inheritable(file))
        refusal(os.unlink, "lines")
        os.close(file)
    reading, writing = os.pipe()
    os.write(writing, b"b\n")
    os.close(writing)
    print(stat.S_ISFIFO(os.fstat(reading).st_mode), os.read(reading, 9), os.read(reading, 9))
    os.close(reading)
    refusal(os.close, reading)


def environment() -> None:
    os.environ["Mixed_Case"] = "7"
    print(os.environ["MIXED_CASE"], os.system("exit %mixed_case%"))
    refusal(os.putenv, "a=b", "c")


spelling()
start = os.getcwd()
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    status()
    folders()
    descriptors()
    os.chdir(start)
environment()
