"""Python 2's `calendar`."""

import calendar as _calendar

import _py2

from _python2 import _adapting

_adapting.borrow(
    globals(),
    _calendar,
    """EPOCH Calendar HTMLCalendar IllegalMonthError IllegalWeekdayError LocaleHTMLCalendar LocaleTextCalendar
    TextCalendar calendar day_abbr day_name error firstweekday format formatstring isleap leapdays mdays month
    month_abbr month_name monthcalendar prcal prmonth prweek setfirstweekday timegm week weekheader""",
)
MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = range(7)
January, February = 1, 2


_year_page = _calendar.HTMLCalendar.formatyearpage
_calendar.HTMLCalendar.formatyearpage = lambda *args, **keywords: _py2.from_bytes(_year_page(*args, **keywords))


def weekday(year: int, month: int, day: int) -> int:
    return int(_calendar.weekday(year, month, day))


def monthrange(year: int, month: int) -> tuple[int, int]:
    first, days = _calendar.monthrange(year, month)
    return int(first), days
