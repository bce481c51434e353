"""From a grid to jobs. Every variant is checked first, and made again when its turn comes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, product
from pathlib import Path
from typing import Any

from dvrplab.days.hindsight import for_hindsight, without_past
from dvrplab.scenario.inputs import input_keys, read_inputs
from dvrplab.scenario.optimizers import Choice, choose
from dvrplab.scenario.schema import Scenario
from dvrplab.scenario.setup import gather, set_up
from dvrplab.studies.design import traits
from dvrplab.studies.design.axes import cell
from dvrplab.studies.design.goal import check_metric, goal_of
from dvrplab.studies.design.grid import Grid
from dvrplab.studies.design.identity import content_digest, variant_digest
from dvrplab.studies.design.published import published_means
from dvrplab.studies.design.shared_defaults import SharedDefaults, shared_defaults
from dvrplab.studies.outline import DAY_KEYS, STUDY_VERSION, VARIANT, Outline, Variant
from dvrplab.studies.workers.jobs import Recipe
from dvrplab.studies.workers.plug_in_code import PlugInCode
from dvrplab.version import __version__
from sim.errors import InputError
from sim.formats.reading import ORDER_LOG, Reading, SeveralDaysError

FILES_KEPT = 64


@dataclass(frozen=True)
class _Input:
    """What reading a scenario's files gave. A file that is bad fails its own runs alone."""

    reading: Reading | None = None
    digest: str = ""
    fault: InputError | None = None


class Design:
    def __init__(self, grid: Grid) -> None:
        self._grid, self._folder = grid, grid.draft.folder
        self._read = lru_cache(FILES_KEPT)(self._read_keys)
        self._shared: dict[str, SharedDefaults | None] = {}
        self._with_defaults = lru_cache(FILES_KEPT)(self._share)
        self.code = PlugInCode()
        self._inputs: list[str] = []  # the digest of each variant's files
        self._sound_days: set[str] = set()  # those that make sense under some setting
        first = next(iter(grid))
        fault = self._read(input_keys(grid.draft_at(first).validated())).fault
        if isinstance(fault, SeveralDaysError) and not {"date", "instance"} & grid.axes.keys():
            grid.axes = {"date": list(fault.dates), **grid.axes}
        outline = self._outline()
        if grid.level:
            check_metric(grid.level.metric, "breaking_point.metric", outline, grid.draft)
        goal = goal_of(grid.scenario.goal, outline, grid.draft)
        self.outline = outline.model_copy(update={"goal": goal})

    def recipes(self, wanted: set[str]) -> Iterator[tuple[str, Recipe]]:
        """Yield the recipe of each wanted digest once, those of one day together."""
        left = set(wanted)
        points: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        for point, variant, day in zip(
            self._grid, self.outline.variants, self._inputs, strict=True
        ):
            if {variant.digest, variant.hindsight} & left:
                points[day].append(point)
        for point in chain.from_iterable(points.values()):
            found, recipes = self._recipes_at(point)
            is_sound = found.reading is not None and found.digest in self._sound_days
            for digest, recipe in recipes:
                if digest in left:
                    left.remove(digest)
                    yield digest, _under_stress(recipe) if is_sound else recipe

    def _read_keys(self, keys: str) -> _Input:
        try:
            reading = read_inputs(Scenario.model_validate_json(keys), self._folder)
        except InputError as error:
            return _Input(digest=str(error), fault=error)
        return _Input(reading, content_digest(reading))

    def _input(self, point: dict[str, Any], scenario: Scenario) -> _Input:
        """Files that are the days of one study draw their defaults together, as one log's do."""
        keys = input_keys(scenario)
        if len(self._grid.axes.get("instance", ())) < 2:
            return self._read(keys)
        but_day = input_keys(scenario.model_copy(update=dict.fromkeys(DAY_KEYS)))
        if but_day not in self._shared:
            self._shared[but_day] = shared_defaults(list(self._days_of(point)), scenario)
        return self._with_defaults(keys, but_day)

    def _days_of(self, point: dict[str, Any]) -> Iterator[Reading]:
        axes = {key: values for key, values in self._grid.axes.items() if key in DAY_KEYS}
        for values in product(*axes.values()):
            draft = self._grid.draft_at(point | dict(zip(axes, values, strict=True)))
            if reading := self._read(input_keys(draft.validated())).reading:
                yield reading
                if reading.kind != ORDER_LOG:
                    return

    def _share(self, keys: str, but_day: str) -> _Input:
        found, defaults = self._read(keys), self._shared[but_day]
        if found.reading is None or defaults is None:
            return found
        reading = defaults.given_to(found.reading)
        return _Input(reading, content_digest(reading))

    def _recipes_at(self, point: dict[str, Any]) -> tuple[_Input, list[tuple[str, Recipe]]]:
        """Return the variant's files and its recipe, with that of its hindsight if it is asked."""
        draft = self._grid.draft_at(point)
        found = self._input(point, draft.validated())
        scenario, reading = gather(draft, lambda *_: found.reading)
        fault = None if found.fault is None else str(found.fault)

        def named(scenario: Scenario, choice: Choice, hindsight: bool) -> tuple[str, Recipe]:
            # Hindsight has no use for a forecast, so variants that differ in one share its run.
            own = self._input(point, scenario) if hindsight and reading and reading.past else found
            digest = variant_digest(scenario, own.digest, choice, self.code, hindsight=hindsight)
            day = without_past(own.reading) if hindsight else reading
            return digest, Recipe(scenario, day, choice, hindsight, fault)

        recipes = [named(scenario, choose(scenario.optimizer, self._folder), False)]
        if self._grid.scenario.hindsight:
            recipes.append(named(*for_hindsight(scenario), True))
        return found, recipes

    def _outline(self) -> Outline:
        grid, variants, faults, sound = self._grid, [], [], None
        kinds, hours, has_docks = set(), set(), False
        further: dict[tuple[str, str], list[str]] = {}  # by file, or by how the day is generated
        for point in grid:
            found, ((digest, recipe), *hindsight) = self._recipes_at(point)
            self._inputs.append(found.digest)
            has_docks |= traits.has_docks(recipe)
            if found.reading:
                kinds.add((traits.is_operators(found.reading), found.reading.instance.clock))
            changes = grid.named.get(point.get(VARIANT, ""), {})
            variants.append(
                Variant(
                    cells=[cell(value) for value in point.values()],
                    changes={key: cell(value) for key, value in changes.items()},
                    digest=digest,
                    hindsight=hindsight[0][0] if hindsight else None,
                    prices=traits.prices_of(recipe),
                    vehicles=traits.fleet_size(recipe.scenario),
                )
            )
            if (day := (found.digest, repr(recipe.scenario.generate))) not in further:
                try:
                    if recipe.fault:
                        raise InputError(recipe.fault)
                    setup = set_up(recipe.scenario, recipe.reading)
                    sound = sound or (setup, recipe.reading)
                    further[day] = traits.further_metrics(setup.instance)
                    hours.add((setup.instance.opens, setup.instance.closes))
                    self._sound_days.add(found.digest)
                except InputError as error:
                    faults.append(error)
        if sound is None:
            raise faults[0]
        setup, reading = sound
        keys = grid.scenario
        instances = [
            str(name) for name in grid.axes.get("instance", [Path(keys.instance or "").name])
        ]
        baseline = grid.baseline(grid.draft.over(reading.defaults if reading else {}).validated())
        varied = [*grid.axes, *(key for changes in grid.named.values() for key in changes)]
        are_drawn = reading is not None and not all(
            depot.opens is not None and depot.closes is not None for depot in keys.depot_sections()
        )
        has_one_day = len(hours) == 1 and not any(
            traits.moves_hours(key, are_drawn) for key in varied
        )
        return Outline(
            format_version=STUDY_VERSION,
            version=__version__,
            name=grid.draft.name,
            description=keys.description,
            clock=setup.instance.clock,
            axes={key: [cell(value) for value in values] for key, values in grid.axes.items()},
            baseline={key: index or 0 for key, index in baseline.items()},
            has_today=all(key in DAY_KEYS or index is not None for key, index in baseline.items()),
            vehicle=types[0] if len(types := list(keys.fleet.types or ())) == 1 else None,
            hours=hours.pop() if has_one_day else None,
            seeds=grid.seeds,
            variants=variants,
            level=grid.level,
            published=published_means(keys.published, self._folder, instances)
            if keys.published
            else {},
            assumptions=list(setup.instance.assumptions),
            # Days with a clock and days without one have different units.
            adds_up=len(kinds) == 1 and kinds.pop()[0],
            has_docks=has_docks,
            further_metrics=list(dict.fromkeys(chain.from_iterable(further.values()))),
        )


def _under_stress(recipe: Recipe) -> Recipe:
    """That a setting cannot serve a sound day is the study's finding, and no slip of units."""
    insist = sorted({*(recipe.scenario.insist or ()), "out_of_reach", "too_large"})
    return replace(recipe, scenario=recipe.scenario.model_copy(update={"insist": insist}))
