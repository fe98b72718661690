"""The calendar.

Day n is 20 February 2020 + n days and covers the time interval (n − 1, n]. A daily array starts
at day 1, so day n is at index n − 1: 1 June 2021 is day 467, at index 466.
"""

from datetime import date, timedelta
from functools import lru_cache

DAY_ZERO = date(2020, 2, 20)
FIRST_DATE = date(2020, 2, 21)
LAST_DATE = date(2022, 12, 31)

# Spelt out because strftime follows the machine's locale.
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def day_of(when: date) -> int:
    return (when - DAY_ZERO).days


def index_of(when: date) -> int:
    """The position of a date in a daily array."""
    return day_of(when) - 1


def date_of(day: int) -> date:
    return DAY_ZERO + timedelta(days=int(day))


def dates_until(end: date) -> list[date]:
    """Every date from day 1 to `end`."""
    return list(_dates_until(end))


@lru_cache(8)
def _dates_until(end: date) -> tuple[date, ...]:
    return tuple(map(date.fromordinal, range(FIRST_DATE.toordinal(), end.toordinal() + 1)))


def long_date(when: date) -> str:
    """1 June 2021."""
    return f"{when.day} {MONTH_NAMES[when.month - 1]} {when.year}"


def short_date(when: date) -> str:
    """1 Jun 2021."""
    return f"{when.day} {MONTH_NAMES[when.month - 1][:3]} {when.year}"
