"""A day with two depots, one dock and a break, as it is shown. Its times are worked out on paper.

Vans 1 and 2 load for 10 each at the one dock of `west`, at (0, 0), and serve (10, 0) and (0, 20).
Bike 3 leaves `east`, at (50, 0), reaches (40, 0) at half speed, has its break, and stays there.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

import dvrplab
from dvrplab.days.dispatching import simulate
from dvrplab.scenario.draft import draft_of
from dvrplab.scenario.setup import prepare
from optim.protocol import Plan
from optim.support import EVERYTHING
from sim.model.fleet import Break, Depot, VehicleType
from tests.days import day_of
from tests.dvrplab.reports.test_pages import browser, visit  # noqa: F401
from tests.running import command


class OneEach:
    supported_features = EVERYTHING

    def plan(self, snapshot):
        return Plan([[stop] for stop in snapshot.pending])


def saved(folder, docks=1):
    day = day_of((10, 0), (0, 20), (40, 0, {"earliest": 50}), (50, 0))
    bike = VehicleType(1, 4.0, False, "bike", "east", speed_factor=0.5, returns=False)
    day = replace(
        day,
        requests=day.requests[:3],
        depots=(Depot(0, 0.0, 100.0, "west", 10.0, docks), Depot(4, 0.0, 100.0, "east")),
        vehicle_types=(
            VehicleType(2, 10.0, name="van"),
            replace(bike, breaks=(Break(15, 25, 30),)),
        ),
    )
    setup, choice = prepare(draft_of({"optimizer": OneEach, "commitment": "eager"}))
    Path(folder).mkdir()
    with Path(folder, "events.jsonl").open("wb") as file:
        return simulate(replace(setup, instance=day), choice, file)


def test_the_summary_counts_types_and_queueing():
    saved("day")
    said = " ".join(command("replay", "day").stdout.split())
    assert "By type van 2 of 2, bike 1 of 1" in said
    assert "Queueing 10.0 for a dock in all, 5.00 a loading" in said


def test_the_state_has_each_vehicle_at_its_own_place():
    saved("day")
    keys = ("type", "depot", "activity", "position")
    assert [[v[key] for key in keys] for v in dvrplab.replay("day", at=5).state["vehicles"]] == [
        ["van", "west", "loading", [0, 0]],
        ["van", "west", "queueing", [0, 0]],
        ["bike", "east", "driving", [47.5, 0]],
    ]
    bike = dvrplab.replay("day").state["vehicles"][2]
    assert (bike["place"], bike["position"]) == ("r3", [40, 0])


def test_stories_tell_of_docks_breaks_and_open_ends():
    saved("day")
    van, bike = (
        [(s["t"], s["text"]) for s in dvrplab.replay("day", vehicle=n).story] for n in (2, 3)
    )
    assert {(0, "queues for a dock"), (10, "starts loading"), (20, "is loaded")} <= {*van}
    assert any(text.startswith("has its break from 25") for _, text in bike)
    assert bike[-1][1] == "ends its route"
    assert not any("depot" in text for _, text in bike)


def test_a_comparison_has_the_queueing():
    saved("one"), saved("two", docks=2)
    assert dvrplab.compare("one", "two")["metrics"]["queueing"] == {
        "a": 10,
        "b": 0,
        "difference": -10,
    }


def test_geojson_has_each_depot_and_no_way_home_for_an_open_route():
    with pytest.warns(UserWarning, match="on a plane"):
        saved("day").export("day.geojson")
    features = json.loads(Path("day.geojson").read_text())["features"]
    shapes = [(f["properties"].get("depot"), f["geometry"]["coordinates"]) for f in features]
    assert shapes[:2] == [("west", [0, 0]), ("east", [50, 0])]
    assert shapes[-2:] == [("west", [[0, 0], [0, 20], [0, 0]]), ("east", [[50, 0], [40, 0]])]


def test_the_page_shows_types_docks_and_breaks(visit):  # noqa: F811
    saved("day")
    dvrplab.report("day")
    page = visit("day")
    for legend, entry in [("map", "bike (east)"), ("gantt", "queueing"), ("gantt", "on a break")]:
        expect(page.locator(f"#{legend}-legend")).to_contain_text(entry)
    for time, now in [(5, "loading"), (5, "queueing"), (30, "on a break")]:
        page.fill("#slider", str(time))
        page.keyboard.press("v")
        expect(page.locator("#details")).to_contain_text(f"Now {now}.")
    page.keyboard.press("End")
    expect(page.locator("#details")).to_contain_text(
        "Type: bike. Depot: east. Now done for the day."
    )
