"""A day's figures in words, for the terminal and a notebook alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from dvrplab.days.bill_text import cost_in_words, note_on_no_costs
from dvrplab.days.fleet_text import used_by_type
from dvrplab.formatting import counted, figure, name_of
from sim.clock import format_time
from sim.log.state import State
from sim.model.instance import Instance
from sim.model.rejection import EXPLANATIONS

_NO_UNITS = (
    "This generated day has no clock, so its times and distances have no units. For a day with a "
    "clock, km and costs, run the shipped scenario `wholesaler`."
)


def title_of(day: Instance, scenario: Mapping[str, Any]) -> str:
    date = str(scenario.get("date", ""))
    return day.name if date in day.name else f"{day.name} on {date}"


def heading_of(day: Instance, scenario: Mapping[str, Any], remark: str) -> str:
    hours = " to ".join(format_time(time, day.clock) for time in (day.opens, day.closes))
    return f"{title_of(day, scenario)}: {counted(len(day.requests), 'request')}, {hours}, {remark}"


def notes_on(day: Instance, scenario: Mapping[str, Any]) -> list[str]:
    """Say what the figures leave out."""
    return list(filter(None, (note_on_no_costs(day, scenario), note_on_no_units(day, scenario))))


def note_on_no_units(day: Instance, scenario: Mapping[str, Any]) -> str | None:
    is_generated = day.name == "generated" and "instance" not in scenario
    return _NO_UNITS if is_generated and not day.clock else None


def has_deadlines(day: Instance) -> bool:
    return any(stop.latest < day.closes for stop in day.stops[1:])


def has_later_windows(day: Instance) -> bool:
    """Tell whether most customers ask to be served later, so that their wait says little."""
    later = sum(r.stops[0].earliest > max(r.release, day.opens) for r in day.requests)
    return 2 * later > len(day.requests)


def summary_lines(summary: Mapping[str, Any], state: State) -> Iterator[tuple[str, str]]:
    def shown(metric: str) -> str:
        return figure(metric, summary[metric], state.day.clock)

    yield "Served", f"{shown('served')} ({shown('share_served')})"
    if summary["served"] and has_deadlines(state.day):
        yield "On time", f"{shown('share_on_time')} of the requests"
    for reason, count in summary["rejections"].items():
        yield "Rejected", f"{count:,}: {EXPLANATIONS[reason]}"
    if summary["cancelled"]:
        yield "Cancelled", shown("cancelled")
    if summary.get("cancelled_too_late"):
        yield "Cancelled late", f"{shown('cancelled_too_late')}, with the cargo already aboard"
    if "cost" in summary:
        yield "Cost", cost_in_words(summary)
    yield "Distance", shown("distance")
    if summary["vehicles_used"]:
        reloads = f", with {counted(summary['reloads'], 'reload')}" if summary["reloads"] else ""
        yield (
            "Vehicles",
            f"{shown('vehicles_used')}, busy {shown('utilisation')} of the day{reloads}",
        )
        if by_type := used_by_type(state):
            yield "By type", by_type
    if "queueing" in summary:
        yield (
            "Queueing",
            f"{shown('queueing')} for a dock in all, {shown('queueing_mean')} a loading",
        )
    if summary.get("pairs_served"):
        yield (
            "Delivery",
            f"{shown('delivery_time_mean')} after release on average; 95% within "
            f"{shown('delivery_time_p95')}, all within {shown('delivery_time_max')}",
        )
        yield (
            "Aboard",
            f"{shown('time_aboard_mean')} on average, {shown('time_aboard_max')} at most",
        )
    if summary["served"] > summary.get("pairs_served", 0):
        until = "completion" if "findings" in summary else "service"
        rest = f"; 95% within {shown('waiting_p95')}"
        if has_later_windows(state.day):
            rest = ", waits for windows included"
        yield "Waiting", f"{shown('waiting_mean')} on average from release to {until}{rest}"
    if summary["late"]:
        yield "Late", f"{counted(summary['late'], 'request')}, by up to {shown('lateness_max')}"
    if summary["overtime"]:
        yield "Overtime", f"{shown('overtime')} in all"
    if summary["breakdowns"]:
        yield "Breakdowns", shown("breakdowns")
    yield "Dynamism", f"{shown('dod')} of the requests came in after opening"
    if summary["fallbacks"]:
        yield (
            "Fallbacks",
            f"the optimizer failed at {counted(summary['fallbacks'], 'epoch')}, and "
            "insertion planned",
        )
    if "seconds_total" in summary:
        yield (
            "Computing",
            f"{summary['seconds_total']:.1f} s, {counted(summary['evaluations'], 'evaluation')}",
        )


def comparison_table(
    comparison: Mapping[str, Any], names: tuple[str, str]
) -> tuple[list[str], list[list[str]]]:
    """Return the header and the rows."""
    in_model, clock = comparison.get("real_in_model"), comparison["clock"]
    rows = [
        [
            name_of(metric),
            *(figure(metric, both[k], clock, signed=k == "difference") for k in both),
            *([figure(metric, in_model[metric], clock)] if in_model else []),
        ]
        for metric, both in comparison["metrics"].items()
        if both["a"] or both["b"]
    ]
    return ["", *names, "Difference", *(["Real, in the model"] if in_model else [])], rows


def comparison_notes(comparison: Mapping[str, Any]) -> Iterator[str]:
    yield from comparison.get("notes", ())
    if not comparison.get("same_prices", True):
        yield "Each whole day is priced by its own `costs`, and these differ."
    if not comparison["complete"]:
        yield "One of the logs is not complete, so its figures are for part of a day."
