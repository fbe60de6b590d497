import sqlite3
import threading
from contextlib import closing


class Total:
    total = 0

    def step(self, value):
        self.total += value

    def inverse(self, value):
        self.total -= value

    def value(self):
        return self.total

    finalize = value


sqlite3.register_adapter(complex, str)
sqlite3.register_converter("complex", lambda data: complex(data.decode()))
db = sqlite3.connect("data.db", detect_types=sqlite3.PARSE_DECLTYPES, check_same_thread=False)
db.executescript("create table t(id integer primary key, name text unique, data blob, z complex)")
with db:
    rows = [("é", b"abc", 1j), ("b", b"", None), ("A", None, 2 + 0j)]
    print(db.executemany("insert into t values (null, ?, ?, ?)", rows).rowcount, db.in_transaction)
db.create_function("twice", 1, lambda value: value * 2, deterministic=True)
db.create_window_function("running", 1, Total)
db.create_collation("backwards", lambda left, right: (left < right) - (left > right))

for sql, parameters in (
    ("select * from t order by name collate backwards", ()),
    ("select twice(:n), twice(name) from t where id = :n", {"n": 1}),
    ("select running(id) over (rows 1 preceding) from t", ()),
    ("pragma foreign_keys", ()),
    ("select twice(null)", ()),
    ("insert into t(name) values (?)", ["A"]),
    ("select ?", [object()]),
    ("select ?", [2**63]),
    ("select ?", ()),
    ("select 1; select 2", ()),
    ("selec", ()),
):
    try:
        print(db.execute(sql, parameters).fetchall())
    except (sqlite3.Error, OverflowError) as error:
        print(type(error).__name__, error, getattr(error, "sqlite_errorname", None))
db.rollback()

with db.blobopen("t", "data", 1) as blob:
    blob[::2] = b"XZ"
    print(blob.read(), len(blob))


def write():
    with db:
        db.execute("insert into t(name) values ('thread')")


(thread := threading.Thread(target=write)).start()
thread.join()
with closing(sqlite3.connect(":memory:")) as copy:
    db.backup(copy)
    copy.row_factory = sqlite3.Row
    copy.set_trace_callback(print)
    print(dict(copy.execute("select count(*) as Rows, ? as x from t", [1.5]).fetchone()))
unfinished = db.execute("select * from t")
print(*db.iterdump(), sep="\n")
db.close()
try:
    unfinished.fetchone()
except sqlite3.ProgrammingError as error:
    print(error)
