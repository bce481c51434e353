"""Means from the literature, to show beside a study's own."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from dvrplab.scenario.files import find_file
from dvrplab.scenario.study_keys import Published
from sim import limits
from sim.errors import InputError, suggestion
from sim.files.text import stem
from sim.formats.reading import Hints
from sim.formats.table import as_text, read_table

_NEEDED = ("instance", "algorithm", "mean")


def published_means(
    keys: Published, folder: Path, instances: Sequence[str]
) -> dict[str, dict[str, float]]:
    """Return each method's mean for those of the study's instances that it has."""
    path = find_file(keys.file, folder)
    table = read_table(
        path, Hints(), lambda names: sum(n.lower() in _NEEDED for n in names), limits.REQUESTS
    )
    column = {name.lower(): index for index, name in enumerate(table.header)}
    if not column.keys() >= set(_NEEDED):
        raise InputError(f"{path}: needs the columns {', '.join(_NEEDED)}")
    table.learn_decimal_mark([column["mean"]])
    # Kilby's files end in D, for dynamic, and papers leave that out.
    named = {
        name: i for i in instances for name in (stem(Path(i)).removesuffix("D"), stem(Path(i)), i)
    }
    means: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for row, cells in table.rows:
        method = " ".join(
            as_text(cells[column[key]]) for key in ("algorithm", "budget") if key in column
        )
        if instance := named.get(as_text(cells[column["instance"]])):
            means[method.strip()][instance] = table.number(
                row, column["mean"], cells[column["mean"]]
            )
    if not means:
        raise InputError(f"{path}: has none of this study's instances")
    chosen: dict[str, dict[str, float]] = {}
    for wanted in keys.methods or means:
        if not (found := {m: v for m, v in means.items() if wanted in (m, m.rpartition(" ")[0])}):
            raise InputError(
                f"published.methods: {path} has no '{wanted}'. {suggestion(wanted, means)}"
            )
        chosen |= found
    return chosen
