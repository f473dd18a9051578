"""Dates as people spell them. Which of day and month comes first is never guessed."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from labdata.readers.tables.columns import folded
from labdata.readers.tables.sheets import Cell

DATE_ORDERS = ("dmy", "mdy", "ymd")
_MONTH_NAMES = (
    "january enero januar janvier gennaio janeiro stycznia",
    "february febrero februar fevrier febbraio fevereiro lutego",
    "march marzo marz mrz mars marco marca",
    "april abril avril aprile kwietnia",
    "may mayo mai maggio maio maja",
    "june junio juni juin giugno junho czerwca",
    "july julio juli juillet luglio julho lipca",
    "august agosto aout sierpnia",
    "september septiembre setiembre septembre settembre setembro wrzesnia",
    "october octubre oktober octobre ottobre outubro pazdziernika",
    "november noviembre novembre novembro listopada",
    "december diciembre dezember decembre dicembre dezembro grudnia",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    # In French, this begins both June and July.
    if name[:length] != "jui"
}
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_WEEKDAYS += " lunes martes miercoles jueves viernes sabado domingo"
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "年", "月", "日"}
_FILLERS |= {name[:length] for name in _WEEKDAYS.split() for length in (3, None)} - _MONTHS.keys()
_CLOCK = re.compile(
    r"[T\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?\s?m\.?)?\s*(Z|UTC|GMT|[-+]\d\d:?\d\d)?$", re.IGNORECASE
)
# A spreadsheet's count of days, for 1982 to 2091. A smaller number is more likely an age or a year.
_SERIALS = (30_000, 70_000)
_SERIAL_ZERO = date(1899, 12, 30)


def date_readings(cell: Cell) -> dict[str, date]:
    """The date under each order of day, month and year in which the cell is one."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, cell.date() if isinstance(cell, datetime) else cell)
    text = f"{cell:.0f}" if isinstance(cell, float) and cell > 1e7 else str(cell)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII) and _SERIALS[0] < int(text[:5]) < _SERIALS[1]:
        return dict.fromkeys(DATE_ORDERS, _SERIAL_ZERO + timedelta(int(text[:5])))
    if len(text) > 60:
        return {}
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _CLOCK.sub("", text))
    parts = [part for word in re.findall(r"\d+|[^\W\d_]+", text) if (part := folded(word)) not in _FILLERS]
    if len(parts) != 3:
        return {}
    named = [place for place, part in enumerate(parts) if not part.isdecimal()]
    if len(parts[0]) == 4 and parts[0].isdecimal():
        only = "ymd"
    elif named:
        only = "mdy" if named[0] == 0 else "dmy"
    else:
        # Two digits of a year come first only between hyphens: 22-04-08.
        orders = DATE_ORDERS if "-" in text else DATE_ORDERS[:2]
        return {order: day for order in orders if (day := _date(parts, order))}
    return dict.fromkeys(DATE_ORDERS, day) if (day := _date(parts, only)) else {}


def _date(parts: list[str], order: str) -> date | None:
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    with suppress(ValueError):
        pattern = "%d %m %Y" if len(year) == 4 else "%d %m %y"
        found = datetime.strptime(f"{day} {_MONTHS.get(month, month)} {year}", pattern).date()
        return found if 1900 <= found.year <= 2200 else None
    return None
