"""Jobs whose time goes into the standard library. Each imports what it needs, as a short-lived tool does."""

from collections.abc import Callable

JOBS: list[Callable[[], object]] = []


def job(function: Callable[[], object]) -> Callable[[], object]:
    JOBS.append(function)
    return function


def source() -> str:
    import inspect
    import textwrap

    return inspect.getsource(textwrap)


def records() -> list[dict[str, object]]:
    return [{"id": n, "name": f"Zoë {n}", "tags": ["a", "b<c"][: n % 3], "score": n / 7} for n in range(60)]


@job
def syntax() -> object:
    import ast
    import io
    import tokenize

    tree = ast.NodeTransformer().visit(ast.parse(source()))
    tokens = tokenize.generate_tokens(io.StringIO(ast.unparse(tree)).readline)
    return tokenize.untokenize(tokens), ast.dump(tree), compile(source(), "source", "exec")


@job
def differences() -> object:
    import difflib
    import textwrap

    lines = source().splitlines()[:120]
    wrapped = textwrap.wrap(textwrap.dedent("\n".join(lines)), 50)
    return difflib.HtmlDiff().make_table(lines[:40], wrapped[:40]), list(difflib.unified_diff(lines, lines[::2]))


@job
def documentation() -> object:
    import configparser
    import html.parser
    import pydoc

    page = pydoc.HTMLDoc().docmodule(configparser)
    html.parser.HTMLParser().feed(page)
    return pydoc.render_doc(configparser), html.unescape(page)


@job
def command_lines() -> object:
    import argparse
    import shlex

    parser = argparse.ArgumentParser(prog="tool")
    commands = parser.add_subparsers()
    for verb in ("add", "list", "remove"):
        command = commands.add_parser(verb, help=f"{verb} things")
        command.add_argument("files", nargs="*")
        command.add_argument("-n", "--count", type=int, default=1)
    return parser.parse_args(shlex.split("add 'a b' c -n 3")), parser.format_help()


@job
def settings() -> object:
    import configparser
    import io
    import plistlib
    import pprint
    import tomllib

    text = "".join(f'[part{n}]\nsize = {n}\nname = "é %(size)s"\nitems = [1.5, true]\n' for n in range(30))
    parser = configparser.ConfigParser()
    parser.read_string(text)
    parser.write(io.StringIO())
    values = [dict(section) for section in parser.values()]
    return values, pprint.pformat(plistlib.loads(plistlib.dumps(tomllib.loads(text))))


@job
def mail() -> object:
    import email.message
    import email.policy

    message = email.message.EmailMessage()
    message["To"], message["Subject"] = "Zoë <zoe@example.org>, b@example.org", "Grüße aus Köln"
    message.set_content(source()[:2000])
    message.add_attachment(bytes(range(256)) * 9, maintype="application", subtype="octet-stream")
    parsed = email.message_from_bytes(message.as_bytes(), policy=email.policy.default)
    return [part.items() for part in parsed.walk()]


@job
def markup() -> object:
    import io
    import xml.dom.minidom
    import xml.etree.ElementTree as ElementTree

    root = ElementTree.Element("{urn:list}list")
    for record in records():
        item = ElementTree.SubElement(root, "item", kind="record")
        for key, value in record.items():
            ElementTree.SubElement(item, key).text = str(value)
    text = ElementTree.tostring(root)
    names = [it.text for _ in range(5) for it in ElementTree.fromstring(text).findall("./item/name")]
    return names, list(ElementTree.iterparse(io.BytesIO(text))), xml.dom.minidom.parseString(text).toprettyxml()


@job
def serialising() -> object:
    import copy
    import csv
    import io
    import json
    import pickle

    rows = pickle.loads(pickle.dumps(copy.deepcopy(json.loads(json.dumps(records())))))
    writer = csv.DictWriter(table := io.StringIO(), list(rows[0]))
    writer.writerows(rows)
    return json.dumps(rows, indent=1, sort_keys=True), list(csv.reader(table.getvalue().splitlines()))


@job
def numbers() -> object:
    import datetime
    import decimal
    import fractions
    import random
    import statistics

    samples = [random.gauss(5, 2) for _ in range(100)]
    prices = [(decimal.Decimal(n) / 7).quantize(decimal.Decimal("0.01")) for n in random.sample(range(999), 50)]
    days = [(datetime.datetime(2000, 1, 1) + datetime.timedelta(n)).isoformat() for n in range(50)]
    mean = statistics.mean(fractions.Fraction(1, n) for n in range(1, 60))
    return statistics.stdev(samples), statistics.quantiles(samples), sum(prices), mean, sorted(days)


@job
def addresses() -> object:
    import fnmatch
    import ipaddress
    import pathlib
    import urllib.parse

    hosts = [str(host) for host in ipaddress.ip_network("192.0.2.0/27")]
    urls = [urllib.parse.urljoin(f"http://{host}/a/b", "../c?" + urllib.parse.urlencode({"é": host})) for host in hosts]
    files = [pathlib.Path("logs", urllib.parse.urlsplit(url).netloc).with_name("x.log").parts for url in urls]
    return files, fnmatch.filter(hosts, "*.1?"), ipaddress.ip_address("2001:db8::1").exploded


@job
def patterns() -> object:
    import re

    re.purge()
    text = source()[:5000]
    expressions = [r"(?P<key>\w+)\s*=\s*([^,\n)]+)", r"(?im)^\s*(?:def|if|else)\b.*?:$", r"[A-Z][a-z]{2,}|\d+", r"\s+"]
    lines = text.splitlines()
    matches = [found.group() for it in expressions for line in lines if (found := re.match(it, line))]
    return matches, [(re.findall(it, text), re.sub(it, lambda found: found[0], text)) for it in expressions]


@job
def testing() -> object:
    import io
    import logging
    import unittest.mock

    logger = logging.Logger("training")
    logger.addHandler(logging.StreamHandler(io.StringIO()))

    class Case(unittest.TestCase):
        def runTest(self) -> None:
            with unittest.mock.patch("os.getcwd") as getcwd, self.assertRaises(KeyError):
                getcwd(1, key=2)
                for record in records()[:20]:
                    logger.info("saw %s in %r", record["id"], record)
                    self.assertEqual(record, dict(record))
                raise KeyError
            self.fail("to be reported")

    return unittest.TextTestRunner(io.StringIO()).run(Case())


@job
def bookkeeping() -> object:
    import collections
    import csv
    import io
    import json
    import logging
    import random

    logger, handler = logging.Logger("books", logging.INFO), logging.StreamHandler(io.StringIO())
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logger.addHandler(handler)
    rows = [{"day": random.randint(1, 31), "sum": random.uniform(0, 9), "by": random.choice("abc")} for _ in range(300)]
    random.shuffle(rows)
    writer = csv.DictWriter(table := io.StringIO(), list(rows[0]))
    writer.writeheader()
    tally = collections.Counter[str]()
    settings = collections.ChainMap({"unit": "kg"}, {"places": "2"})
    for row in rows:
        writer.writerow(row)
        logger.debug("read %r", row)
        logger.warning("day %s in %s", json.loads(json.dumps(row))["day"], settings["places"])
    for line in csv.DictReader(table.getvalue().splitlines()):
        tally.update(collections.Counter(line["sum"]))
    return tally.most_common(3)


@job
def connections() -> object:
    import asyncio
    import socket

    async def talk(end: socket.socket) -> None:
        reader, writer = await asyncio.open_connection(sock=end)
        for number in range(200):
            writer.write(b"%d\n" % number)
            await writer.drain()
            await reader.readline()
        writer.close()

    async def both() -> None:
        await asyncio.gather(*map(talk, socket.socketpair()))

    return asyncio.run(both())


@job
def declaring() -> object:
    import collections
    import dataclasses
    import enum
    import inspect
    import typing

    @dataclasses.dataclass(frozen=True)
    class Entry:
        key: str
        values: typing.Sequence[int | None] = ()

    Level = enum.Flag("Level", "LOW MIDDLE HIGH")
    Span = collections.namedtuple("Span", "start end")
    entries = {Entry(str(level | Level.LOW), Span(level.value, 2)) for level in Level}
    return [dataclasses.asdict(it) for it in entries], inspect.signature(Entry), typing.get_type_hints(Entry)


@job
def concurrency() -> object:
    import asyncio

    async def work(queue: asyncio.Queue[int], lock: asyncio.Lock) -> int:
        async with lock:
            await asyncio.sleep(0)
        return await queue.get()

    async def serve() -> list[int]:
        queue, lock = asyncio.Queue[int](), asyncio.Lock()
        tasks = [asyncio.create_task(work(queue, lock)) for _ in range(500)]
        for number in range(len(tasks)):
            await queue.put(number)
        return await asyncio.gather(*tasks)

    return asyncio.run(serve())


@job
def archives() -> object:
    import base64
    import io
    import tarfile
    import zipfile

    data = source().encode()
    with zipfile.ZipFile(io.BytesIO(), "w") as archive, tarfile.open(fileobj=io.BytesIO(), mode="w") as tape:
        for number in range(20):
            archive.writestr(f"file{number}", data[:500])
            tape.addfile(tarfile.TarInfo(f"file{number}"))
        return [base64.b85encode(archive.read(name)) for name in archive.namelist()]
