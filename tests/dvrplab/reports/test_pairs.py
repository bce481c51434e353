"""One courier takes `soup` from (10, 0) to (20, 0), and `tea` from (30, 0) to (40, 0).

At speed 1 and with 5 at each stop, soup is aboard from 15 to 30, and tea from 45 to 60.
"""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

import dvrplab
from tests.dvrplab.reports.test_pages import browser, picture, visit  # noqa: F401
from tests.sim.formats.samples import written

ORDERS = "id,pickup_x,pickup_y,delivery_x,delivery_y,size\nsoup,10,0,20,0,2\ntea,30,0,40,0,3\n"
KEYS = {
    "depot": {"at": {"x": 0, "y": 0}, "opens": 0, "closes": 200},
    "service_time": 5,
    "commitment": "eager",
    "optimizer": "tests.running:Greedy",
}


def test_the_page_follows_a_pair_from_its_pickup_to_its_delivery(visit):  # noqa: F811
    dvrplab.run(written(ORDERS, "day.csv"), KEYS, out="day")
    page = visit("day")
    page.evaluate("seek(50)")
    expect(page.locator("#map-legend")).to_contain_text("1 served1 aboard")
    before = [picture(page), page.locator("#gantt").evaluate("canvas => canvas.toDataURL()")]
    page.fill("#find", "tea")
    details = page.locator("#details")
    expect(details).to_contain_text("A pair. Now aboard, vehicle 1. Size 3.")
    expect(details).to_contain_text(
        "40The pickup starts45Picked up by vehicle 155Unloading starts60Delivered by vehicle 1"
    )
    assert picture(page) != before[0]
    assert page.locator("#gantt").evaluate("canvas => canvas.toDataURL()") != before[1]
    page.evaluate("choose({vehicle: vehicles[0]})")
    expect(details).to_contain_text("Capacity used: 3. Picked up and aboard: tea.")
    expect(details).to_contain_text("Arrives at soup (delivery)")
    assert page.evaluate("day.final.at(-1)[1]") == 80


def test_geojson_has_each_stop_with_its_own_time():
    with pytest.warns(UserWarning, match="on a plane"):
        dvrplab.run(written(ORDERS, "day.csv"), KEYS).export("day.geojson")
    stops = [f["properties"] for f in json.loads(Path("day.geojson").read_text())["features"][1:5]]
    assert [(stop["id"], stop["kind"], stop["start"]) for stop in stops] == [
        ("soup", "pickup", 10),
        ("soup", "delivery", 25),
        ("tea", "pickup", 40),
        ("tea", "delivery", 55),
    ]
