import collections
import dataclasses
import datetime
import decimal

import jsonpickle


@dataclasses.dataclass
class Log:
    day: datetime.date
    heights: collections.OrderedDict
    tags: set


log = Log(datetime.date(2026, 1, 2), collections.OrderedDict(a=decimal.Decimal("1.50")), {(1, b"x")})
text = jsonpickle.encode([log, log], keys=True)
first, second = jsonpickle.decode(text, keys=True)
print(first, first is second, first == log)
