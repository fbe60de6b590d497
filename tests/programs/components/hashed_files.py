"""dbm.gnu and dbm.ndbm."""

import dbm
import dbm.gnu
import dbm.ndbm
import os
import zlib
from pathlib import Path


def attempt(action, *args):
    try:
        print(action(*args))
    except (KeyError, OSError, TypeError) as error:
        print(type(error).__name__, error)


def walk(database):
    key = database.firstkey()
    while key is not None:
        yield key
        key = database.nextkey(key)


# Enough to split buckets, and to leave more gaps than one table of free space holds.
model = {b"key %d" % number: b"v" * (number % 90) for number in range(1500)} | {b"": b"", "é".encode(): b"x" * 9000}
with dbm.gnu.open("store", "c") as database:
    for key, value in model.items():
        database[key] = value
    for key in list(model)[:1400:2]:
        del database[key], model[key]
    attempt(dbm.gnu.open, "store")
with dbm.open("store", "w") as database:
    model[b"new"] = database.setdefault("new", b"value")
    print(dbm.whichdb("store"), len(database), {key: database[key] for key in walk(database)} == model)
    size = os.path.getsize("store")
    database.reorganize()
    print(os.path.getsize("store") < size, sorted(database.keys()) == sorted(model), database.get("no", 0))
    attempt(database.__setitem__, "key", 1)
    attempt(database.__contains__, 1)
    attempt(database.__delitem__, "no")
    attempt(iter, database)
attempt(len, database)
with dbm.gnu.open("store") as database:
    attempt(database.__setitem__, "key", "value")

# The order of keys shows that hashing and probing are those of the format.
with dbm.gnu.open("ordered", "n") as database:
    for number in range(400):
        database[str(number)] = ""
    print(zlib.crc32(b" ".join(walk(database))))

whole = Path("store").read_bytes()
for damaged in (b"", b"text" * 50, whole[:20], whole[:5000], whole[:16] + b"\xff" * 8 + whole[24:]):
    Path("damaged").write_bytes(damaged)
    try:
        dbm.gnu.open("damaged").keys()
    except dbm.gnu.error:
        print("refused", len(damaged) < len(whole))
attempt(dbm.gnu.open, "missing")
attempt(dbm.gnu.open, "store", "rx")

with dbm.ndbm.open("pair", "c") as database:
    database["key"] = "value"
with dbm.open("pair") as database:
    print(dbm.whichdb("pair"), database.keys(), database["key"], bool(database))
with dbm.open("default", "c"):
    print(dbm.whichdb("default"))
