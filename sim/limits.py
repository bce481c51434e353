"""The largest input that is accepted. Each is checked before anything of that size is built."""

from sim.errors import InputError

REQUESTS = 200_000
VEHICLES = 200_000
MATRIX_PLACES = 10_001
SLICES = 100_000
STUDY_RUNS = 1_000_000
FILE_BYTES = 1_000_000_000
TABLE_BYTES = 200_000_000
LOG_LINE_BYTES = 4_000_000_000
SCENARIO_BYTES = 1_000_000
YAML_DEPTH = 30
YAML_NODES = 100_000  # counted with every alias expanded
MAGNITUDE = 1e12  # of a coordinate, size or time

IN_A_MATRIX = "places in a matrix"
_CURES = {
    IN_A_MATRIX: (
        ". Run one region or shift at a time (read.where), or let neighbours share a place, by the "
        "same coordinates on streets or by columns.place in a matrix. Or do without the matrix or "
        "the map: straight lines times travel.detour have no such limit."
    )
}


def at_most(count: float, limit: int, what: str, where: object) -> None:
    if count > limit:
        cure = _CURES.get(what, "")
        raise InputError(f"{where}: {count:,.0f} {what} is above the limit of {limit:,}{cure}")
