"""Whether a scenario's matrices are by order, or by the places that a column of its log names.

A column such as `location` may as well hold towns, so its name alone settles nothing.
"""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from dvrplab.scenario.matrix_files import MatrixFiles, if_it_fits
from sim.errors import InputError
from sim.formats.place_matrices import Heading
from sim.formats.reading import PlaceColumn, Reading
from sim.formats.shared_places import label_in
from sim.model.instance import Instance


def place_column(reading: Reading, files: MatrixFiles) -> PlaceColumn | None:
    """Return the column that the matrices go by; None if they go by order."""
    columns = reading.place_columns
    if not columns or "place" in reading.columns:
        return columns[0] if columns else None
    headings = list(files.headings.values())
    if not headings:
        return _for_waypoints(reading, files)
    labelled = [heading for heading in headings if heading.is_labelled]
    if not labelled:
        return None
    heading, day = labelled[0], reading.instance
    fitting = _best_fitting(columns, heading, day)
    by_order = None
    if fitting and _may_be_by_order(reading, heading):
        by_order = if_it_fits(partial(files.by_order, day))
    if by_order is not None:
        for column in fitting:
            if not column.conflicts and _differs(by_order, column, heading, files, day):
                raise InputError(
                    f"{heading.path}: fits both the orders of {column.path} and the places in its "
                    f"column '{column.header}', with other legs for each. Name the column as "
                    "columns.place, or list it in read.ignore."
                )
        return None
    for other in fitting[1:]:
        if _rows(other, heading, day) != _rows(fitting[0], heading, day):
            raise InputError(
                f"{other.path}: both '{fitting[0].header}' and '{other.header}' could be the "
                f"labels of {heading.path}. Name the one that counts as columns.place."
            )
    if fitting or _may_be_by_order(reading, heading):
        return fitting[0] if fitting else None
    # Neither fits, and the fault is told of the one that comes nearer.
    nearest = max(columns, key=lambda column: _share_known(column, heading, column.labels))
    has_ids = any(name in heading.labels for name in reading.listing.kept)
    return None if has_ids or not any(nearest.labels.values()) else nearest


def _for_waypoints(reading: Reading, files: MatrixFiles) -> PlaceColumn | None:
    """Coordinates decide the legs either way, and sharing keeps a large day's matrix small."""
    if _has_a_row_an_order(reading, files.reply_size[0]):
        return None
    sound = (c for c in reading.place_columns if not c.conflicts)
    return next((c for c in sound if all(c.labels[name] for name in reading.listing.kept)), None)


def _best_fitting(
    columns: Sequence[PlaceColumn], heading: Heading, day: Instance
) -> list[PlaceColumn]:
    """Most labels are enough: a slip in one must not turn the matrix into one by order."""
    today = [request.id for request in day.requests]
    shares = [
        max(_share_known(column, heading, ids) for ids in (today, column.labels))
        for column in columns
    ]
    return [c for c, share in zip(columns, shares, strict=True) if share == max(shares) > 0.5]


def _share_known(column: PlaceColumn, heading: Heading, ids: Collection[str]) -> float:
    return sum(label_in(heading, column, name) in heading.labels for name in ids) / len(ids)


def _may_be_by_order(reading: Reading, heading: Heading) -> bool:
    """What looks like a header of numbers may be a first row with an empty diagonal."""
    has_ids = all(request.id in heading.labels for request in reading.instance.requests)
    is_figures = not any(map(str.isalpha, "".join(heading.labels.spellings)))
    return has_ids or (is_figures and _has_a_row_an_order(reading, heading.side))


def _has_a_row_an_order(reading: Reading, side: int) -> bool:
    listing = reading.listing
    return side - 1 in (len(reading.instance.requests), len(listing.kept), len(listing.ids))


def _rows(column: PlaceColumn, heading: Heading, day: Instance) -> list[int | None]:
    return [heading.labels.index(label_in(heading, column, r.id)) for r in day.request_at]


def _differs(
    by_order: Instance, column: PlaceColumn, heading: Heading, files: MatrixFiles, day: Instance
) -> bool:
    by_place = if_it_fits(partial(files.by_place, day, column))
    if by_place is None:
        home, *rows = _rows(column, heading, day)
        own = (heading.labels.index(request.id) for request in day.requests)
        is_other = any(row not in (None, index) for row, index in zip(rows, own, strict=True))
        return home is not None and is_other
    spread = by_place.travel.among(by_place.legs.places)
    return not all(
        np.array_equal(getattr(spread, name), getattr(by_order.travel, name))
        for name in ("distances", "durations")
    )
