"""Laying a scenario's road matrices over a day with pairs."""

from dataclasses import replace
from pathlib import Path

from dvrplab.scenario.roads import with_matrices
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.formats.reading import Hints, Listing, Reading
from sim.formats.split_pairs import joined, split


def with_matrices_for_pairs(
    reading: Reading, scenario: Scenario, folder: Path, hints: Hints
) -> Reading:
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
