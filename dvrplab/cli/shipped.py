"""The verbs for what ships in the package: scenarios and schemas."""

from pathlib import Path
from typing import Annotated

import typer

from dvrplab.cli import options
from dvrplab.cli.output import say, say_json, say_pairs
from dvrplab.scenario.catalogue import shipped
from dvrplab.schemas import NAMES, schema_file
from sim.errors import InputError, suggestion


def scenarios(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Print this one.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Copy it here, and its orders beside it.")
    ] = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """List the shipped scenarios, or copy one out."""
    from dvrplab.api._overwriting import refuse_to_overwrite
    from dvrplab.scenario.draft import draft_of
    from sim.files.saving import save

    if name is None and out is None:
        described = {name: draft_of(file).keys["description"] for name, file in shipped().items()}
        say_json(described) if as_json else say_pairs(described.items())
        return
    if name not in shipped():
        raise InputError(f"name a shipped scenario. {suggestion(name or '', shipped())}")
    text = shipped()[name].read_text("utf-8")
    copies = {} if out is None else {out: text.encode()}
    orders = shipped()[name].with_suffix(".csv")
    if out is not None and orders.is_file():  # a scenario finds its orders beside it
        if out.name == orders.name:
            raise InputError(f"{out}: is the name of the scenario's orders. End it in .yaml.")
        beside = out.parent / orders.name
        if not (beside.is_file() and beside.read_bytes() == orders.read_bytes()):
            copies[beside] = orders.read_bytes()
    for path in copies:
        refuse_to_overwrite(path, overwrite)
    for path, content in copies.items():
        save(path, content)
    wrote = f"Wrote {' and '.join(map(str, copies))}."
    say_json({"text": text}) if as_json else say(wrote if out else text.rstrip())


def schema(name: Annotated[str, typer.Argument(metavar="|".join(NAMES))] = "scenario") -> None:
    """Print a JSON Schema, for editors and other programs."""
    if name not in NAMES:
        raise InputError(f"there is no schema '{name}'. {suggestion(name, NAMES)}")
    say(schema_file(name).read_text("utf-8").rstrip())
