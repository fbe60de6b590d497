import dataclasses
import datetime
import enum
import uuid

import msgspec
import orjson


class Colour(enum.Enum):
    RED = "red"


@dataclasses.dataclass
class Point:
    x: int
    y: float


class User(msgspec.Struct, frozen=True):
    name: str
    groups: tuple[str, ...] = ()
    born: datetime.date | None = None
    colour: Colour = Colour.RED


record = {"é": [1, 2.5, None, True, 2**63], "at": datetime.datetime(2020, 1, 2, 3, 4, tzinfo=datetime.UTC)}
print(orjson.dumps([record, Point(1, 2.0), Colour.RED, uuid.UUID(int=5)], option=orjson.OPT_SORT_KEYS))
print(orjson.loads('{"a": [1, {"b": "ü€"}], "c": 1e3}'))
try:
    orjson.loads("[1,")
except orjson.JSONDecodeError as error:
    print(error.pos, isinstance(error, ValueError))

user = User("ann", ("a", "b"), datetime.date(1990, 5, 6))
print(user, msgspec.json.encode(user), hash(user) == hash(msgspec.structs.replace(user)))
print(msgspec.msgpack.decode(msgspec.msgpack.encode([user]), type=list[User]) == [user])
try:
    msgspec.json.decode(b'{"name": 1}', type=User)
except msgspec.ValidationError as error:
    print(error)
