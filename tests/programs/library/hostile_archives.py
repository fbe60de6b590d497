"""The fixes in compiler/library/patches for tarfile, zipfile, zipimport and gzip."""

import gzip
import io
import os
import tarfile
import tempfile
import zipfile
import zipimport

FILE, SOFT, HARD = tarfile.REGTYPE, tarfile.SYMTYPE, tarfile.LNKTYPE


def show(title, action):
    try:
        print(f"{title}:", action())
    except Exception as error:
        print(f"{title}: {type(error).__name__}")


def header(name, kind=FILE, link="", **attributes):
    member = tarfile.TarInfo(name)
    member.type, member.linkname = kind, link
    for attribute, value in attributes.items():
        setattr(member, attribute, value)
    return member.tobuf(tarfile.PAX_FORMAT)


def unpack(members, look, filter="data"):
    with tempfile.TemporaryDirectory() as top:
        os.mkdir(top + "/dest")
        with tarfile.open(fileobj=io.BytesIO(b"".join(members) + bytes(1024))) as archive:
            archive.extractall(top + "/dest", filter=filter)
        return look(top)


for filter in "data", "tar":
    show("detour", lambda: unpack([header("../made/../dest/sub/file")], os.listdir, filter))
    show("link in place of the destination", lambda: unpack([header("a/..", SOFT, "elsewhere")], os.listdir, filter))

chain = [header("file"), header("a/b/soft", SOFT, "../../file"), header("hard", HARD, "a/b/soft")]
show("hard link is a symbolic one", lambda: unpack(chain, lambda top: os.path.islink(top + "/dest/hard")))


def no_files_named_copy(member, _):
    return None if member.isfile() and member.name == "copy" else member


def refuse(*_):
    raise OSError("no links here")


os.link = refuse
pair = [header("file"), header("copy", HARD, "file")]
show("fallback", lambda: unpack(pair, lambda top: os.listdir(top + "/dest"), no_files_named_copy))

sparse = {"size": "1024", "GNU.sparse.major": "1", "GNU.sparse.minor": "0", "GNU.sparse.realsize": "2048"}
stored = b"1\n0\n512\n".ljust(512, b"\0") + b"x" * 512
packed = header("sparse", pax_headers=sparse) + stored + b"".join(map(header, "abcde")) + bytes(1024)
show("after a sparse member", lambda: tarfile.open(fileobj=io.BytesIO(packed)).getnames())

for method in zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA, zipfile.ZIP_ZSTANDARD:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        archive.writestr("zeros", bytes(100_000))
    with zipfile.ZipFile(packed) as archive, archive.open("zeros") as member:
        print(method, member.read(1), len(member._readbuffer) < 10_000, len(member.read()))

with zipfile.ZipFile("names.zip", "w") as archive, archive.open("é.py", "w"):
    show("mkdir while writing", lambda: archive.mkdir("folder"))
show("mkdir when closed", lambda: archive.mkdir("folder"))
with open("names.zip", "rb") as good, open("spoilt.zip", "wb") as spoilt:
    spoilt.write(good.read().replace("é.py".encode(), b"\xff\xff.py"))
show("undecodable name", lambda: zipimport.zipimporter("spoilt.zip"))

for moment in -1, 1, 2**32:
    gzip.GzipFile(fileobj=(packed := io.BytesIO()), mode="w", mtime=moment).close()
    print(packed.getvalue()[4:8], gzip.compress(b"", mtime=moment)[4:8])
