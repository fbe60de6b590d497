"""Jobs that cross into C extensions all the time, one for each of the usual binding tools."""

from collections.abc import Callable


def arrays() -> object:
    import numpy as np

    grid, totals = np.arange(24.0).reshape(6, 4), []
    for step in range(200):
        row = grid[step % 6]
        scaled = np.abs(row - row.mean()) / (1 + np.float64(step))
        scaled += np.where(row > 5, row, 0)[::-1]
        grid[step % 6, 1] = scaled.max() * 0.5 + row[0]
        totals.append((int(np.argmin(scaled)), float(scaled @ row), np.array([step, 2.5]).tolist(), row.shape))
    return totals


def models() -> object:
    import pydantic

    class Address(pydantic.BaseModel):
        street: str
        floor: int | None = None

    class Person(pydantic.BaseModel):
        name: str
        height: float
        tags: list[str]
        homes: dict[str, Address]

    people = []
    for number in range(2000):
        fields = {"name": f"n{number}", "height": 1.5, "tags": ["a", "bc"], "homes": {"main": {"street": "High"}}}
        person = Person.model_validate(fields)
        people.append(Person.model_validate_json(person.model_dump_json()).model_dump())
    return people


def serialising() -> object:
    import msgspec
    import orjson

    records = [{"id": number, "name": f"é{number}", "scores": [number / 3, 2, None]} for number in range(300)]
    return orjson.loads(orjson.dumps(records)), [msgspec.msgpack.decode(msgspec.msgpack.encode(it)) for it in records]


def markup() -> object:
    import regex
    from lxml import etree

    root = etree.Element("list")
    for number in range(300):
        etree.SubElement(root, "item", rank=str(number)).text = f"word {number}"
    words = regex.compile(r"(\w+) (\d+)")
    items = etree.fromstring(etree.tostring(root)).iter("item")
    return [(item.get("rank"), words.match(item.text).groups()) for item in items]


JOBS: list[Callable[[], object]] = [arrays, models, serialising, markup]
