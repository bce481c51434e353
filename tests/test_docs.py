"""The manual's examples run, its links lead somewhere, and its references leave nothing out."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from dvrplab import schemas
from tests.running import PROJECT, command

PAGES = sorted([*PROJECT.glob("*.md"), *PROJECT.glob("docs/*.md")])
BLOCK = re.compile(r"(?ms)^```(sh|yaml|python)\n(.*?)^```")


def shortened(scenario):
    """The tutorial's studies take a minute. Two days with little search try the same commands."""
    quick = scenario.replace("to: 2026-03-07", "to: 2026-03-03").replace("ons: 1e4", "ons: 500")
    assert quick != scenario
    return quick


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.parent.name == "docs" and BLOCK.search(page.read_text())],
    ids=lambda page: page.stem,
)
def test_the_examples_run_in_order(page):
    """A block that opens with `# name.yaml` or `# name.py` is saved under that name."""
    for language, code in BLOCK.findall(page.read_text()):
        if named := re.match(r"# (\w+\.(yaml|py))\n", code):
            Path(named[1]).write_text(shortened(code) if page.stem == "tutorial" else code)
        elif language == "python":
            subprocess.run([sys.executable, "-c", code], check=True)
        else:
            for program, *arguments in map(shlex.split, code.splitlines()):
                assert program == "dvrplab"
                assert command(*arguments).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w-]", "", h.replace(" ", "-")) for h in headings]


def missing_from(page, names):
    text = (PROJECT / "docs" / page).read_text()
    return [name for name in names if not re.search(rf"[`.]{re.escape(name)}\b", text)]


def test_the_references_are_complete():
    surface = (PROJECT / "tests/public_surface.txt").read_text()

    def pinned(pattern):
        names = re.findall(f"(?m)^{pattern}", surface)
        assert names
        return names

    nested = r"(?:disruptions.rush_hours|depots|forecast.generate|fleet.(?:types|breaks|costs))\."
    assert missing_from("scenario.md", pinned(rf"key (?!{nested})(.*)")) == []
    assert missing_from("fleets.md", pinned(r"key fleet.types.(?!costs\.)(?:breaks\.)?(.*)")) == []
    assert missing_from("metrics.md", pinned("summary (.*)")) == []
    assert missing_from("optimizers.md", pinned(r"optimizer (?:\w+: )?(\w+)$")) == []
    assert missing_from("api.md", pinned(r"(?:dvrplab |[A-Z]\w+\.)(\w+)")) == []
    events = [kind.get("properties", {}) for kind in schemas.generated("events")["$defs"].values()]
    words = [word for kind in events if "event" in kind for word in (kind["event"]["const"], *kind)]
    assert missing_from("events.md", words) == []
