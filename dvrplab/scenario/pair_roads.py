"""Laying a scenario's road matrices over a day with pairs."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from dvrplab.scenario.matrix_files import MatrixFiles
from dvrplab.scenario.roads import with_matrices
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.formats.reading import Hints, Listing, Reading
from sim.formats.split_pairs import joined, split


def with_matrices_for_pairs(
    reading: Reading, scenario: Scenario, folder: Path, hints: Hints
) -> Reading:
    """`from` and `to` may as well be a window, beside a matrix that has a row for each order."""
    is_named = any(role.endswith("_place") for role in hints.columns)
    if reading.instance.travel.coordinates is None and reading.place_columns and not is_named:
        [column], files = reading.place_columns, MatrixFiles(reading, scenario, folder, hints)
        labelled = [heading.labels for heading in files.headings.values() if heading.is_labelled]
        known = sum(label in own for own in labelled[:1] for label in column.labels.values())
        if 2 * known <= len(column.labels):
            from sim.formats.orders.reader import read_orders

            with suppress(InputError):
                single = read_orders(column.path, replace(hints, may_pair_labels=False))
                return with_matrices(single, scenario, folder, hints)
    return _by_ends(reading, scenario, folder, hints)


def _by_ends(reading: Reading, scenario: Scenario, folder: Path, hints: Hints) -> Reading:
    """They go by the labels of both ends, or else by the waypoints of OSRM's reply."""
    day, all_days, roads = reading.instance, reading.all_days, scenario.travel
    needs_labels = roads.distances or roads.durations or not day.travel.geographic
    if needs_labels and not reading.place_columns:
        raise InputError(
            f"travel: a matrix for pairs goes by labels, and {scenario.instance} has none. Give an "
            "order log with a column of labels for each end, and name them as columns.pickup_place "
            "and columns.delivery_place."
        )
    columns = reading.place_columns if needs_labels or "pickup_place" in hints.columns else ()
    halves = replace(
        reading,
        instance=split(day),
        all_days=all_days and split(all_days),
        listing=Listing(depot_label=reading.listing.depot_label),
        place_columns=columns,
        columns={"place": columns[0].header} if columns else {},
    )
    found = with_matrices(halves, scenario, folder, hints)
    assumed = dict(found.assumed)
    if note := assumed.pop("columns.place", None):
        assumed["columns.pickup_place"] = note
    return replace(
        found,
        instance=joined(found.instance, day),
        all_days=found.all_days and all_days and joined(found.all_days, all_days),
        assumed=assumed,
        columns=reading.columns,
    )
