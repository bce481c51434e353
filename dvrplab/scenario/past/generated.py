"""Past days from today's own generator: the same town, and other seeds."""

from collections.abc import Callable
from dataclasses import replace

from dvrplab.formatting import counted
from dvrplab.scenario.past.checks import KEY
from dvrplab.scenario.past.places import history_of
from dvrplab.scenario.past.reading import MOST_REQUESTS
from dvrplab.scenario.schema import Generate, Scenario
from sim.errors import InputError
from sim.model.instance import Instance
from sim.random_streams import Stream, stream

GENERATED_DAYS = 20


def with_generated_past(
    day: Instance, scenario: Scenario, generate: Callable[[Scenario, int], Instance]
) -> Instance:
    """`generate` returns a scenario's day, in the town of the seed that it is given."""
    forecast, today = scenario.forecast, scenario.generate or Generate()
    assert forecast is not None
    changes = forecast.generate.model_dump(exclude_unset=True) if forecast.generate else {}
    keys, volume = today.model_copy(update=changes), forecast.volume or scenario.volume
    if (keys.kind or "deliveries") != (today.kind or "deliveries"):
        raise InputError("forecast.generate.kind: past days must be of today's kind; remove it")
    town = scenario.seed if keys.seed is None else keys.seed
    most = max(MOST_REQUESTS // max(round(keys.requests * volume), 1), 1)
    seeds = stream(town, Stream.HISTORY).integers(2**62, size=forecast.days or GENERATED_DAYS)
    days = []
    for seed in seeds[:most].tolist():
        own = {"generate": keys.model_copy(update={"seed": seed}), "volume": volume}
        try:
            days.append(generate(scenario.model_copy(update=own), town))
        except InputError as error:
            raise InputError(f"forecast.{error}") from None
    if days[0].units != day.units:
        raise InputError("forecast.generate.loads: give the units that today's loads are in")
    differs = [*sorted(changes), *["volume"] * (volume != scenario.volume)]
    note = (
        f"The forecast has {counted(len(days), 'generated day')} of "
        f"{counted(len(days[0].requests), 'request')}, like today"
        f"{' but for ' * bool(differs)}{', '.join(differs)} {KEY}"
    )
    history = history_of([(past, None) for past in days])
    return replace(day, history=history, assumptions=(*day.assumptions, note))
