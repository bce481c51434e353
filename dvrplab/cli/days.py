"""The verbs that take a day: run, hindsight, check, generate and inspect."""

from pathlib import Path
from typing import Annotated, Any

import typer

import dvrplab
from dvrplab.cli import options
from dvrplab.cli.fleet_text import fleet_lines
from dvrplab.cli.output import say, say_assumptions, say_json, say_pairs, say_table, working
from dvrplab.cli.overhead import import_structlog_alone, skip_collecting_at_exit
from dvrplab.formatting import counted, figure
from sim.clock import format_time


def _simulating(verb: str, help_text: str) -> Any:
    def command(
        source: options.OptionalSource = None,
        changes: options.Set = None,
        seed: options.Seed = None,
        out: options.Folder = None,
        overwrite: options.Overwrite = False,
        export: options.Export = None,
        threads: options.Threads = None,
        as_json: options.Json = False,
    ) -> None:
        from dvrplab.cli.summaries import check_exports, conclude, present

        check_exports(export, overwrite)
        import_structlog_alone()
        with working():
            result = getattr(dvrplab, verb)(
                source,
                options.settings(changes),
                seed=seed,
                out=out,
                overwrite=overwrite,
                threads=threads,
                progress=True,
            )
        skip_collecting_at_exit(result.scenario)
        present(result, as_json, export)
        conclude(result, as_json)

    command.__name__, command.__doc__ = verb, help_text
    return command


run = _simulating("run", "Simulate one working day.")
hindsight = _simulating("hindsight", "Plan a day with every release known in advance.")


def check(
    source: options.Source,
    schedule: Annotated[
        Path,
        typer.Argument(metavar="SCHEDULE", help="A schedule.csv, a VRPLIB .sol, or VROOM's JSON."),
    ],
    changes: options.Set = None,
    seed: options.Seed = None,
    as_json: options.Json = False,
) -> None:
    """Hold a schedule from anywhere to the day's rules."""
    from dvrplab.cli.summaries import say_verdict

    verdict = dvrplab.check(source, schedule, options.settings(changes), seed=seed)
    if as_json:
        say_json(verdict)
    else:
        say_verdict(verdict)
    raise typer.Exit(bool(verdict["violations"]))


def generate(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .vrp, .csv, .tsv or .json file.")],
    source: options.OptionalSource = None,
    changes: options.Set = None,
    seed: options.Seed = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Write a generated or changed day to a file."""
    path = dvrplab.generate(
        source, options.settings(changes), out=out, seed=seed, overwrite=overwrite
    )
    say_json({"file": str(path)}) if as_json else say(f"Wrote {path}.")


def inspect(
    source: options.OptionalSource = None,
    changes: options.Set = None,
    seed: options.Seed = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a starter scenario here.")
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Show what was understood of a day, and its features."""
    found = dvrplab.inspect(
        source, options.settings(changes), seed=seed, out=out, overwrite=overwrite
    )
    if as_json:
        say_json(found)
        return
    say_assumptions(found["assumptions"])
    say(f"{found['name']} ({found['kind']})")
    say_pairs((name, text) for name, text in _described(found).items() if text)
    _say_orders(found)
    if out is not None:
        say(f"Wrote the starter scenario {out}.")


def _history(days: int, requests: int, ages: list[int | None]) -> str:
    known = [age for age in ages if age is not None]
    newest = f"; the newest is {counted(min(known), 'day')} old" if known else ""
    return f"{counted(days, 'day')}, with {requests / days:,.1f} requests a day{newest}"


def _described(found: dict[str, Any]) -> dict[str, str]:
    opens, closes, cut_off = (
        format_time(found[k], found["clock"]) for k in ("opens", "closes", "cut_off")
    )
    dates, later = found["dates"], found["after_cut_off"] == "refuse"
    capacity = f"capacity {found['capacity']:g}" if found["capacity"] else "no capacity limit"
    lost = f"{found['refused']:,} refused, {found['out_of_reach']:,} out of reach in time"
    features = ", ".join(f"{name} {round(v, 2) + 0:g}" for name, v in found["features"].items())
    return {
        "Days": f"{len(dates)}, from {dates[0]} to {dates[-1]}; this is the first" if dates else "",
        "Columns": ", ".join(f"{role}: {name}" for role, name in found["columns"].items()),
        "Real days": _real_days(found) if "real_days" in found else "",
        "Requests": (
            f"{found['requests']:,}, of total size {found['total_size']:,g}; "
            f"{found['with_windows']:,} with a window"
        ),
        "Kinds": _kinds(found) if "pairs" in found else "",
        "History": _history(**found["history"]) if "history" in found else "",
        "Dynamism": (
            f"{figure('dod', found['dod'])} come in after opening; {found['known_at_opening']:,} "
            "are known then"
        ),
        "Hours": f"{opens} to {closes}",
        "Cut-off": f"{cut_off}; a later request is {'refused' if later else 'known at opening'}",
        "Fleet": (
            f"{found['vehicles'] or 'unlimited'}, {capacity}, "
            f"{'with' if found['reloads'] else 'no'} reloads"
        ),
        **({"Fleet": "", **fleet_lines(found)} if "types" in found else {}),
        "Late by": f"at most {found['late_by']:g}" if found.get("late_by") else "",
        "Loading": found["loading"] if _from_the_depot(found) else "",
        "Costs": ", ".join(f"{key} {price:.10g}" for key, price in (found["costs"] or {}).items()),
        "Unservable": lost if found["refused"] or found["out_of_reach"] else "",
        "Features": features if found["known_at_opening"] else "",
    }


def _real_days(found: dict[str, Any]) -> str:
    if lacks := found["real_days"]["lacks"]:
        return f"`reconstruct` and `calibrate` would need {', and '.join(lacks)}"
    text = "`reconstruct` can replay them, and `calibrate` can fit the model to them"
    if "arrival" in found["columns"]:
        return text
    return f"{text}. A time of arrival would tell driving from service better (columns.arrival)"


def _from_the_depot(found: dict[str, Any]) -> int:
    return found["requests"] - found.get("pairs", 0) - found.get("collections", 0)


def _kinds(found: dict[str, Any]) -> str:
    counts = {
        "from a pickup to a delivery": found["pairs"],
        "from the depot": _from_the_depot(found),
        "to the depot": found["collections"],
    }
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)


def _say_orders(found: dict[str, Any]) -> None:
    def time(value: float | None) -> str:
        return "" if value is None else format_time(value, found["clock"])

    def cells(order: dict[str, Any]) -> dict[str, str]:
        is_known = order["release"] <= found["opens"]
        return {
            "Id": order["id"],
            "Row": str(order["row"] or ""),
            "Stop": order.get("kind", ""),
            "Place": order.get("place", ""),
            **{a.capitalize(): f"{order[a]:.8g}" for a in ("lat", "lon", "x", "y") if a in order},
            "Released": "at opening" if is_known else time(order["release"]),
            "Earliest": time(order["earliest"]),
            "Latest": time(order["latest"]),
            "Size": ", ".join(f"{unit} {size:g}" for unit, size in order.get("loads", {}).items())
            or f"{order['size']:g}",
            "Skills": ", ".join(order.get("skills", ())),
            "Depot": order.get("depot", ""),
            "Value": figure("cost", order["value"]) if order.get("value") else "",
            "Service": f"{order['service']:.4g}{' min' if found['clock'] else ''}",
        }

    if rows := list(map(cells, found["orders"])):
        header = [name for name in rows[0] if any(row[name] for row in rows)]
        say("", "Some requests, as they were understood:")
        say_table(header, ([row[name] for name in header] for row in rows))
