"""A calibration's result in plain words, for the terminal and the report alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from dvrplab.formatting import counted, figure
from sim.clock import format_time

Result = Mapping[str, Any]

# Up to these errors in the total, a model is called good, and then fair.
_GOOD, _FAIR = 0.12, 0.25
# A figure that moves by more than this share once the later days count is worth a word.
_DRIFT = 0.2
# With fewer tours, a test may pass or fail by chance.
_ENOUGH_TOURS = 10


def description(found: Result) -> str:
    days, tours = counted(found["days"], "day"), counted(found["tours"], "tour")
    return f"{found['name']}: fitted to {tours} on {days}"


def figure_rows(found: Result) -> Iterator[list[str]]:
    """Yield each figure's name, its value, and how it was found."""
    clock, errors, is_open = found["clock"], found["standard_errors"], found["cannot_be_told"]
    minutes = " min" * clock

    def within(name: str) -> str:
        return f"to within {max(2 * errors[name], 0.01):.0%}"

    how = "CANNOT BE TOLD from the speed; the two fit only together"
    if "service_time" in errors:
        source = "from arrival to completion" if found["has_arrivals"] else "short pauses included"
        how = f"{source}, {within('service_time')}"
    elif found["has_arrivals"]:
        how = "CANNOT BE TOLD well from so few stops"
    if found["keeps_service_times"]:
        how = "the mean of the file's own, which are kept since they fit"
    yield ["Service time", f"{found['service_time']:g}{minutes}", how]
    if found["speed"] is None:
        yield ["Speed", "", "the matrix gives the durations, and they are kept"]
    else:
        source = "the drives" if found["has_arrivals"] else "how gaps grow with distance"
        how = "CANNOT BE TOLD from the time at stops, so it rests on the assumed one"
        how = f"from {source}, {within('speed')}" if "speed" in errors else how
        yield ["Speed", f"{found['speed']:g}{' km/h' * clock}", how]
    if found["detour"] is not None:
        how = "CANNOT BE TOLD from the speed: times show only the ratio, so it is kept"
        yield ["Detour", f"{found['detour']:g}", how]
    if found["setup_time"]:
        how = "what each drive takes beyond its length"
        yield ["Setup time", f"{found['setup_time']:g}{minutes}", how]
    for name, key in (("Scatter of stops", "service_cv"), ("Scatter of drives", "travel_cv")):
        how = "the standard deviation, as a share of the mean"
        if key in is_open and found["has_arrivals"]:
            how = "CANNOT BE TOLD well from so few"
        elif key in is_open:
            how = "CANNOT BE TOLD apart, so stops and drives get the same"
        yield [name, f"{found[key]:.0%}", how]
    for spell in found["rush_hours"]:
        yield [
            "Slow hours",
            _period(spell["from"], spell["to"], clock),
            f"{spell['speed']:.0%} of the speed",
        ]
    if not found["rush_hours"] and found["speed"] is not None:
        yield ["Slow hours", "none", "no hour is clearly slower than the others"]
    given = {"opens", "closes"} & {*found["given"]}
    how = "as given" if len(given) == 2 else "all but the earliest and latest tours lie within"
    yield ["Hours", _period(found["opens"], found["closes"], clock), how]
    least, most = found["vehicles_seen"]
    how = "as given" if "vehicles" in found["given"] else "on the median day"
    yield ["Vehicles", str(found["vehicles"]), f"{how}; the days had from {least} to {most}"]


def trust(found: Result) -> list[str]:
    """Return the verdict, and then its grounds."""
    if (test := found["validation"]) is None:
        return ["This fit is not tested: that needs later days with tours, to keep out of it."]
    total, before = test["total_error"], test["before_the_fit"]["total_error"]
    verdict = "Do not rely on this model: the later days were not like the earlier ones."
    if abs(total) <= _GOOD:
        verdict = f"Trust totals over many tours to about {max(abs(total), 0.05):.0%}"
        verdict += (
            f". Half of the single tours are within {max(test['median_tour_error'], 0.05):.0%}."
        )
    elif abs(total) <= _FAIR:
        verdict = f"Use this model to rank choices, and not for totals: they were {_off(total)}."
    if test["tours"] < _ENOUGH_TOURS:
        verdict = f"Only {counted(test['tours'], 'tour')} could be tested, which proves little."
    fitted, real, unpaused = (
        figure("waiting_mean", test[f"waiting_mean{kind}"], found["clock"])
        for kind in ("", "_real", "_without_pauses")
    )
    lines = [
        verdict,
        f"Fitted to the first {counted(test['days_fitted'], 'day')} alone, the model drove the "
        f"{counted(test['tours'], 'real tour')} of the other {test['days_tested']:,}. Their total "
        f"time came out {_off(total)}, and half of them were within "
        f"{test['median_tour_error']:.0%}. Before the fit, the total was {_off(before)}.",
        f"Their orders waited {fitted} on average in the model, and {real} in reality.",
    ]
    for name in ("service_time", "speed"):
        was, now = test["fit"][name], found[name]
        if was and now and abs(now / was - 1) > _DRIFT:
            lines.append(
                f"The {name.replace('_', ' ')} is {was:g} by the earlier days and {now:g} by all, "
                "so the work may have changed. Fit the days that are like those you ask about."
            )
    if test["share_of_pauses"] >= 0.01:
        lines.append(
            f"Gaps of over an hour are set aside above. They took {test['share_of_pauses']:.0%} of "
            f"the tours' time. A simulated day has none unless you give fleet.breaks, and the same "
            f"orders would then wait {unpaused}."
        )
    return lines


def _off(error: float) -> str:
    if abs(error) < 0.005:
        return "right"
    return f"{abs(error):.0%} too {'long' if error > 0 else 'short'}"


def _period(begins: float, ends: float, clock: bool) -> str:
    return f"{format_time(begins, clock)} to {format_time(ends, clock)}"
