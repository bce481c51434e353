"""Laying a scenario's road matrices over the day that its file gives."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from dvrplab.scenario.depot_rows import with_depots_as_orders, with_orders_as_depots
from dvrplab.scenario.matrix_files import MatrixFiles, if_it_fits
from dvrplab.scenario.place_column import place_column
from dvrplab.scenario.schema import Scenario
from sim.errors import InputError
from sim.file_names import escaped
from sim.formats.labels import loosely
from sim.formats.reading import Hints, PlaceColumn, Reading
from sim.formats.shared_places import fault_in, label_in
from sim.model.instance import DEPOT, DEPOT_ID, Instance


def with_matrices(reading: Reading, scenario: Scenario, folder: Path, hints: Hints) -> Reading:
    if reading.instance.travel.profile:
        raise InputError(f"travel: {scenario.instance} has its legs from a map; remove the matrix")
    files = MatrixFiles(reading, scenario, folder, hints)
    if scenario.depots or len(reading.instance.depots) > 1 or reading.instance.fleet_places > 1:
        reading = with_depots_as_orders(reading, scenario, files)
        files = MatrixFiles(reading, scenario, folder, hints)
    column = place_column(reading, files)
    reading = _by_order(reading) if column is None else _by_place(reading, column, files)
    day, all_days = reading.instance, None
    if reading.all_days is not None:
        # The matrices may be for this day alone.
        read = partial(_all_on_roads, reading.all_days, column, files)
        all_days = files.once(("all days", column), partial(if_it_fits, read))
    if all_days is not None and all(r.id in all_days.stop_of for r in day.requests):
        own = all_days.among([all_days.stop_of[request.id] for request in day.requests])
        notes = (*day.assumptions, *all_days.assumptions)
        day = replace(day, requests=own.requests, travel=own.travel, assumptions=notes)
    elif column is None:
        day = _by_order_or_why_not(reading, files)
    else:
        day = files.by_place(day, column)
    return replace(
        reading,
        instance=with_orders_as_depots(day, scenario),
        all_days=all_days and with_orders_as_depots(all_days, scenario),
        assumed=_assumed(reading, day, scenario),
    )


def _all_on_roads(all_days: Instance, column: PlaceColumn | None, files: MatrixFiles) -> Instance:
    """An order without a place spoils its own day alone."""
    if column is None:
        return files.by_order(all_days)
    headings, stops = list(files.headings.values()), all_days.stop_of
    sound = [stops[r.id] for r in all_days.requests if not fault_in(column, headings, r.id)]
    return files.by_place(all_days.among(sound), column)


def _by_order(reading: Reading) -> Reading:
    if not reading.place_columns:
        return reading
    names = " or ".join(f"'{column.header}'" for column in reading.place_columns)
    note = f"The matrix has a row for each order, and does not go by {names}"
    note = ". ".join(filter(None, (reading.assumed.get("columns.place"), note)))
    return replace(reading, assumed={**reading.assumed, "columns.place": note})


def _by_order_or_why_not(reading: Reading, files: MatrixFiles) -> Instance:
    try:
        return files.by_order(reading.instance)
    except InputError as error:
        if not reading.place_columns or not files.headings:
            raise
        raise InputError(
            f"{str(error).rstrip('.')}. If the matrix is by the places in "
            f"'{reading.place_columns[0].header}', name that column as columns.place: it must hold "
            "the matrix's labels, or the numbers of its rows from 0."
        ) from None


def _by_place(reading: Reading, column: PlaceColumn, files: MatrixFiles) -> Reading:
    day, assumed, headings = reading.instance, dict(reading.assumed), files.headings.values()
    assumed["columns.place"] = f"The matrix has a row for each place in '{column.header}'"
    notes = [n for note in day.assumptions if (n := column.notes_if_taken.get(note, note))]
    places = {request.id: column.labels[request.id] for request in day.requests}
    for heading in headings:
        places[DEPOT_ID] = label_in(heading, column, DEPOT_ID)
        if not heading.is_labelled:
            _refuse_rows_from_one(column, places[DEPOT_ID], heading.path)
            notes.append(
                f"{escaped(heading.path.name)} has no labels, so '{column.header}' counts its rows "
                f"from 0, with the depot at {places[DEPOT_ID]}."
            )
    if column.depot_at is not None:
        assumed.pop("depot.at", None)
    return replace(
        reading,
        instance=replace(day, assumptions=tuple(dict.fromkeys(notes))),
        assumed=assumed,
        columns={**reading.columns, "place": column.header},
        places=places,
        matrix_column=column.header,
    )


def _refuse_rows_from_one(column: PlaceColumn, depot: str, path: Path) -> None:
    """Numbers that may as well count from 1 would move every order by a row."""
    if "0" not in map(loosely, (depot, *column.labels.values())):
        problem = f"{path} has no labels, and no place is 0. Count its rows from 0, or label them."
        raise InputError(column.fault(DEPOT_ID, problem))


def _assumed(reading: Reading, day: Instance, scenario: Scenario) -> dict[str, str]:
    roads, travel, assumed = scenario.travel, day.travel, dict(reading.assumed)
    settled = set()
    if travel.distances is not None:
        settled |= {"travel.detour", "rounding", "read.coordinate_unit"}
    if travel.durations is not None and (
        travel.distances is not None or travel.coordinates is not None
    ):
        settled.add("fleet.speed")
    if "depot.at" in assumed:
        is_moved = (travel.points[DEPOT] != reading.instance.travel.points[DEPOT]).any()
        shown = "where OSRM's reply has it" if is_moved else "amid the orders"
        assumed["depot.at"] = f"The matrix places the depot, and the map shows it {shown}"
    if roads.distances:
        unit = "km" if day.clock else "the day's own unit"
        assumed["travel.distance_unit"] = f"{Path(roads.distances).name} is in {unit}"
    if roads.durations:
        unit = "minutes" if day.clock else "the day's own unit"
        assumed["travel.duration_unit"] = f"{Path(roads.durations).name} is in {unit}"
    return {key: note for key, note in assumed.items() if key not in settled}
