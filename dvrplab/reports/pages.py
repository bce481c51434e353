"""Filling a page's template. Text is escaped wherever it lands, in markup or in a script."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import orjson
from markupsafe import Markup

from dvrplab.version import __version__

ASSETS = Path(__file__).with_name("assets")
SIGNATURE = b'<meta name="generator" content="dvrplab'


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["script_data"] = _script_data
    environment.globals["asset"] = lambda name: Markup((ASSETS / name).read_text("utf-8"))
    return environment


def _script_data(data: Any) -> Markup:
    return Markup(
        orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c")
    )
