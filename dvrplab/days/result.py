"""What a run gives back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dvrplab.days.summary_text import heading_of, note_on_no_units
from dvrplab.formatting import figure
from dvrplab.paths import PathLike
from sim.errors import InputError
from sim.log.schedule import Row, schedule_of
from sim.log.state import State
from sim.model.instance import Instance


@dataclass(frozen=True, repr=False)
class Run:
    """`summary` is what `--json` prints, and `scenario` has every key as it was resolved.

    A fork also has a `comparison` with its parent, as `compare` gives it.
    """

    summary: dict[str, Any]
    scenario: dict[str, Any]
    folder: Path | None
    _instance: Instance
    _state: State
    comparison: dict[str, Any] | None = None
    _is_hindsight: bool = field(default=False, kw_only=True)

    def __repr__(self) -> str:
        day, summary = self._instance, self.summary
        shown = (name for name in ("served", "distance", "cost") if name in summary)
        facts = ", ".join(f"{name} {figure(name, summary[name], day.clock)}" for name in shown)
        if broken := len(summary["violations"]):
            facts += f", violations {broken:,}"
        text = f"{heading_of(day, self.scenario, self._remark())}; {facts}"
        note = note_on_no_units(day, self.scenario)
        return f"<{type(self).__name__} {text}{f'. {note}' if note else ''}>"

    def _repr_html_(self) -> str:
        from dvrplab.days.notebook.display import day_display

        return day_display(
            self._state, self.summary, self.scenario, self.folder, self.comparison, self._remark()
        )

    def _remark(self) -> str:
        if self._is_hindsight:
            return "planned with hindsight (a heuristic figure, not a proven bound)"
        if self.comparison:
            return "forked"
        if "findings" in self.summary:
            return "as it really went"
        return f"planned by {self.scenario['optimizer']['name']}"

    @property
    def schedule(self) -> list[Row]:
        """The stops of schedule.csv as named tuples; with a clock, in minutes from midnight."""
        return schedule_of(self._state)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What was taken for granted where the input was silent."""
        return self._instance.assumptions

    def export(self, file: PathLike) -> None:
        """Write the schedule as .csv, as a VRPLIB .sol, or as .geojson.

        A name that ends in .orders.csv gets an order log, with each order's vehicle and times.
        """
        from sim.formats.geojson import write_geojson
        from sim.formats.orders.writer import write_outcomes
        from sim.formats.schedules import has_kinds, write_schedule, write_solution

        path = check_export(file)
        if path.name.lower().endswith(".orders.csv"):
            write_outcomes(self._state.day, self.schedule, path, self.scenario.get("date"))
        elif path.suffix.lower() == ".geojson":
            write_geojson(self._state, path)
        elif path.suffix.lower() == ".sol":
            cost = self.summary.get("cost", self.summary["distance"])
            write_solution(self.schedule, self._instance, cost, path)
        else:
            breaks = {
                number: [(pause.start, pause.end) for pause in own.pauses if pause.kind == "break"]
                for number, own in self._state.vehicles.items()
            }
            day = self._instance
            write_schedule(self.schedule, day.clock, path, breaks if has_kinds(day) else None)


def check_export(file: PathLike) -> Path:
    if Path(file).suffix.lower() not in (".csv", ".sol", ".geojson"):
        raise InputError(f"{file}: the name must end in .csv, .sol or .geojson")
    return Path(file)
