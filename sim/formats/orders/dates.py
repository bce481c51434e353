"""What the dates of an order log mean: the order of day and month, and the time zone."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from sim.errors import InputError
from sim.formats.moments import NO_YEAR, Written, date_readings, possible_orders, split_moment
from sim.formats.orders.time_cells import RowTimes
from sim.formats.reading import DateOrder, Hints
from sim.formats.table import Table


def understand_dates(
    table: Table, windows: Iterable[Sequence[RowTimes]], hints: Hints
) -> dict[str, dt.date]:
    """Return the date that each spelling in the file stands for."""
    rows = {
        moment.date: row
        for times in windows
        for (row, _), moments in zip(table.rows[::-1], times[::-1], strict=True)
        for moment in moments
        if moment and moment.date
    }
    order = _date_order(table, rows, hints)
    return {text: date_readings(text)[order] for text in rows}


def _date_order(table: Table, rows: dict[str, int], hints: Hints) -> DateOrder:
    given = hints.date_order
    orders = [order for order in possible_orders(rows) if given in (None, order)]
    if not orders:
        order = given or "day_first"
        text = min((t for t in rows if order not in date_readings(t)), key=rows.__getitem__)
        problem = f"'{text}' is not a date when read {order.replace('_', ' ')}, as the others are"
        raise table.error(rows[text], None, f"{problem} (read.date_order)")
    unclear = [text for text in rows if len(set(date_readings(text).values())) > 1]
    if len(orders) == 1 or not unclear:
        return orders[0]
    text = min(unclear, key=rows.__getitem__)
    if re.fullmatch(r"\d\d-\d\d", text):  # an ISO date without its year
        table.notes.append(f"Dates such as {text} have the month first (read.date_order).")
        return "month_first"
    if len(rows) == 1 and hints.date is None and hints.timezone is None:
        return orders[0]  # one day, whichever it is
    raise table.error(
        rows[text],
        None,
        f"'{text}' could have the day or the month first. Set read.date_order to day_first or "
        "month_first.",
    )


def zone_named(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"read.timezone: '{name}' is not a zone such as Europe/Warsaw") from None


def offset_at(zone: ZoneInfo, date: dt.date, minutes: float) -> int:
    """Return the zone's minutes east of UTC when its clocks show this time."""
    shown = dt.datetime.combine(date, dt.time(), zone) + dt.timedelta(minutes=minutes)
    return _minutes_east(shown)


def in_zone(times: RowTimes, zone: ZoneInfo, dates: dict[str, dt.date], table: Table) -> RowTimes:
    """Return a row as the zone's clocks show it. Each time keeps the offset then in force."""
    own = next((m.date for m in (times.date, *times[:3]) if m and m.date), "")

    def local(moment: Written | None) -> Written | None:
        if moment is None or moment.minutes is None:
            return moment
        date = dates.get(moment.date or own)
        if moment.offset is None:
            is_placed = moment.date and date and date.year != NO_YEAR
            return (
                moment._replace(offset=offset_at(zone, date, moment.minutes))
                if date and is_placed
                else moment
            )
        if date is None or date.year == NO_YEAR:
            raise InputError(f"{table.path}: read.timezone needs times with a full date")
        midnight = dt.datetime.combine(date, dt.time(), dt.UTC)
        shown = (midnight + dt.timedelta(minutes=moment.minutes - moment.offset)).astimezone(zone)
        dates[shown.date().isoformat()] = shown.date()
        return split_moment(shown)._replace(offset=_minutes_east(shown))

    return RowTimes(*map(local, times))


def _minutes_east(moment: dt.datetime) -> int:
    return round((moment.utcoffset() or dt.timedelta()).total_seconds() / 60)
