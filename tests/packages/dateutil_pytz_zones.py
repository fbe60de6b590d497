from datetime import datetime

import pytz
from dateutil import parser, relativedelta, rrule, tz

start = parser.parse("March 28th 2026, 11:30pm +01:00")
print(start.isoformat(), (start + relativedelta.relativedelta(months=11, weekday=relativedelta.FR)).date())
print([day.day for day in rrule.rrule(rrule.MONTHLY, count=4, byweekday=rrule.MO(-1), dtstart=start)])
print(start.astimezone(tz.gettz("Asia/Tokyo")), start.astimezone(pytz.timezone("America/New_York")))
print(pytz.timezone("Europe/Warsaw").localize(datetime(2026, 7, 1)).tzname(), pytz.country_timezones["nz"])
