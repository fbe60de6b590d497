"""datetime and zoneinfo. The zone comes from bytes, so the system's database is not needed."""

import io
import struct
import sys
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo


def attempt(*actions):
    for action in actions:
        try:
            print(repr(action()))
        except (ValueError, TypeError, OverflowError, ZeroDivisionError, NotImplementedError) as error:
            print(type(error).__name__, error)


print(datetime.__module__, type(datetime.now).__name__, "_py" + "datetime" in sys.modules)
leap = datetime(2024, 2, 29, 23, 59, 58, 5000, timezone(timedelta(hours=-3, minutes=-30), "NST"))
print(leap, repr(leap), leap.ctime(), leap.isocalendar(), leap.timestamp(), leap.utctimetuple(), sep="\n")
print(f"{leap:%F %T.%f %z %:z %Z %j} {leap:%a %b %e %%} {date(5, 1, 2):%Y %G} {leap.timetz():%H %I%p}")
print(leap.astimezone(UTC), leap == leap.astimezone(UTC), hash(leap) == hash(leap.astimezone(UTC)))
print(leap.isoformat(" ", "milliseconds"), datetime.strptime("1 March 99 +0100", "%d %B %y %z"))
print([str(date.fromordinal(day)) for day in (1, 59, 60, 146097, 730179, 3652059)], date.max - date.min)
span = timedelta(weeks=1.5, hours=-7, microseconds=2.5)
print(span, -span, span * 0.1, span / 7, span // timedelta(hours=1), divmod(span, timedelta(days=-2)), hash(span))
for text in ("2024-W09-4T24:00", "20240229T1230,5", "2024-02-29 01:02:03.1234567Z", "2024-02-30", "2024-02-29T1"):
    attempt(lambda text=text: datetime.fromisoformat(text))
attempt(
    lambda: date(2023, 2, 29),
    lambda: time(1, fold=2),
    lambda: datetime.max + timedelta.resolution,
    lambda: timedelta.max * 2,
    lambda: span / 0,
    lambda: leap < datetime.min,
    lambda: leap.date() < leap,
    lambda: timezone(timedelta(days=1)),
    lambda: datetime(1, 1, 1, tzinfo=tzinfo()).utcoffset(),
    lambda: datetime.fromtimestamp(1e30),
    lambda: leap.replace(fold=1, tzinfo=None).__reduce_ex__(4),
)


class Stamp(datetime):
    pass


print(repr(Stamp(2000, 1, 1) + span), repr(Stamp.fromtimestamp(0.9999996, UTC).replace(year=1)))

RULE = "EST5EDT,M3.2.0,M11.1.0"
header = b"TZif2" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 4) + struct.pack(">lbb", -18000, 0, 0) + b"EST\0"
zone = ZoneInfo.from_file(io.BytesIO(header * 2 + f"\n{RULE}\n".encode()), key="Eastern")
for instant in (1710053999, 1710054000, 1730611800, 1730615400):
    zoned = datetime.fromtimestamp(instant, zone)
    print(zoned, zoned.fold, zoned.tzname(), zoned.dst())
print([str(datetime(2024, 3, 10, 2, 30, tzinfo=zone, fold=fold).astimezone(UTC)) for fold in (0, 1)], repr(zone))
attempt(lambda: ZoneInfo.from_file(io.BytesIO(header * 2 + b"\nEST5EDT\n")), lambda: ZoneInfo("../zone"))
