"""Summarises a web server's access log."""

import re
import sys
from collections import Counter

LINE = re.compile(
    r"(?P<client>\d+\.\d+\.\d+\.\d+) \S+ \S+ \[[^:]+:(?P<hour>\d\d):[^\]]+\] "
    r'"(?P<method>[A-Z]+) (?P<path>[^ ?]+)\S* HTTP/[\d.]+" (?P<status>\d{3}) (?P<size>\d+|-)'
)
NUMBER = re.compile(r"/\d+")


def main() -> None:
    routes: Counter[str] = Counter()
    errors_by_hour: Counter[str] = Counter()
    clients = set()
    sent = malformed = 0
    with open(sys.argv[1], encoding="utf-8") as file:
        for line in file:
            match = LINE.match(line)
            if match is None:
                malformed += 1
                continue
            clients.add(match["client"])
            routes[f"{match['method']} {NUMBER.sub('/:id', match['path'])}"] += 1
            if match["size"] != "-":
                sent += int(match["size"])
            if int(match["status"]) >= 500:
                errors_by_hour[match["hour"]] += 1
    print(f"{len(clients)} clients, {sent} bytes, {malformed} malformed lines")
    for route, count in routes.most_common(10):
        print(f"{count:8} {route}")
    print(sorted(errors_by_hour.items()))


if __name__ == "__main__":
    main()
