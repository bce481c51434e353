"""Results as a notebook displays them. A display is also XML, which makes it easy to read here."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

import dvrplab
from dvrplab.days.notebook import pictures
from tests.running import SMALL
from tests.sim.formats.samples import written

MARKUP = '<img src="y"> & <b>'
TAGS = {"div", "p", "table", "tr", "th", "td", "svg", "polyline", "path", "text"}
TWO_VANS = {"optimizer": "insertion", "fleet": {"capacity": 1, "reloads": False}}
CORNERS = "id,x,y\ndepot,0,0\neast,10,0\nnorth,0,10\n"


def shown(result):
    """Return the text and the lines of a display, which must be unable to disturb its page."""
    root = ElementTree.fromstring(result._repr_html_())
    assert {node.tag.rpartition("}")[2] for node in root.iter()} <= TAGS
    assert not any({"id", "href", "src"} & node.attrib.keys() for node in root.iter())
    lines = [line.get("points") for line in root.iterfind(".//{*}polyline")]
    return " ".join(root.itertext()), lines


def test_a_run_shows_its_figures_and_routes_without_a_folder():
    text, lines = shown(dvrplab.run(written(CORNERS), TWO_VANS))
    assert "Served 2 (100.0%) Distance 40.0" in text
    assert sorted(lines) == ["10,370 10,10 10,370", "10,370 370,370 10,370"]
    assert "report.html" not in text


def test_a_large_day_is_drawn_in_part_and_says_so(monkeypatch):
    monkeypatch.setattr(pictures, "MOST_STOPS", 2)
    text, lines = shown(dvrplab.run(written(CORNERS), TWO_VANS))
    assert "the first 1 of 2 vehicles" in text
    assert len(lines) == 1


def test_a_day_without_a_map_shows_the_hours_at_work():
    roads = written("0,1,2\n3,0,4\n5,6,0\n", "roads.csv")
    text, lines = shown(dvrplab.run(written("id\na\nb\n"), TWO_VANS | {"travel.distances": roads}))
    assert "The hours at work of 2 vehicles" in text
    assert len(lines) == 2


def test_a_run_its_replay_and_its_fork_say_what_they_are_and_markup_stays_text():
    run = dvrplab.run(SMALL | {"fleet.types": {MARKUP: {"vehicles": 2}, "van": {}}}, out=MARKUP)
    text = shown(run)[0]
    assert f"Open {Path(MARKUP, 'report.html')}" in text
    assert f"By type {MARKUP}" in text
    assert "replayed up to 0 " in shown(dvrplab.replay(MARKUP, at=0))[0]
    fork = dvrplab.fork(MARKUP, {"commitment": "eager"}, at=10)
    both = f"Distance {run.summary['distance']:,.1f} {fork.summary['distance']:,.1f}"
    assert f"Parent Fork Difference {both}" in shown(fork)[0]


def test_the_plain_text_of_a_run_is_short_and_says_where_it_has_no_units():
    assert repr(dvrplab.run(written(CORNERS, "two.csv"), TWO_VANS | {"depot.closes": 99})) == (
        "<Run two: 2 requests, 0 to 99, planned by insertion; served 2, distance 40.0>"
    )
    assert "no units" in repr(dvrplab.run(SMALL))
    assert "no units" not in repr(dvrplab.run(SMALL | {"depot.opens": "8:00"}))


def test_hindsight_is_not_passed_off_as_a_dispatchers_day():
    run = dvrplab.hindsight(SMALL | {"optimizer": {"name": "lns", "evaluations": 100}})
    assert "planned with hindsight" in shown(run)[0]


@pytest.mark.parametrize("seeds", [1, 3])
def test_a_study_shows_its_finding_and_each_settings_interval(seeds):
    variants = {MARKUP: {}, "eager": {"commitment": "eager"}}
    keys = SMALL | {"variants": variants, "replications": seeds, "keep_logs": False}
    assert "unfinished" in shown(dvrplab.study(keys, dry_run=True))[0]
    study = dvrplab.study(keys, jobs=1)
    text, lines = shown(study)
    assert study.finding[0] in text
    for row in study.rows("summary"):
        assert f"{row['variant']} {row['distance_mean']:,.1f}" in text
    assert len(lines) == (2 if seeds > 1 else 0)
