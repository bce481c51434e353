"""The reports in a real browser."""

import os
import shutil
from itertools import combinations
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import dvrplab
from tests.maps import grid, orders
from tests.running import BAD_DAY, SMALL
from tests.sim.formats.samples import written

MARKUP = "<b>x</b></script><img src=y onerror=alert(1)>"
ORDERS = f"id,x,y,release\ndepot,0,0,8:00\n{MARKUP},10,10,8:00\nwest,-10,-10,9:00\n"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium")
    if program is None:
        advice = "needs Chromium; on Debian: apt-get install chromium"
        (pytest.fail if os.environ.get("DVRPLAB_NEEDS_BROWSER") else pytest.skip)(advice)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a page, which must then make no request and log no error."""
    page, faults = browser.new_page(offline=True), []
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda sent: sent.is_navigation_request() or faults.append(sent.url))

    def visit(folder, width=1200):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(Path(folder, "report.html").resolve().as_uri())
        return page

    yield visit
    page.close()
    assert faults == []


def picture(page):
    return page.locator("#map").evaluate("canvas => canvas.toDataURL()")


def test_a_day_plays_pauses_and_scrubs(visit):
    run = dvrplab.run(SMALL | {"disruptions": BAD_DAY, "commitment": "eager"}, out="day")
    page = visit("day")
    opening, shown_first = picture(page), page.inner_text("#now")
    page.select_option("#speed", "2")
    page.click("#play")
    expect(page.locator("#now")).not_to_have_text(shown_first)
    page.click("#play")
    paused = page.inner_text("#now")
    page.wait_for_timeout(150)
    assert page.inner_text("#now") == paused
    for time in (130, 310):
        page.fill("#slider", str(time))
        for status, ids in dvrplab.replay("day", at=time).state["requests"].items():
            assert not ids or f"{len(ids)} {status}" in page.inner_text("#map-legend")
    assert picture(page) != opening
    page.keyboard.press("End")
    assert f"{run.summary['served']} served" in page.inner_text("#map-legend")
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    assert 6 <= float(page.inner_text("#now")) < 9
    page.keyboard.press("v")
    expect(page.locator("#subject")).to_have_text("Vehicle 1")


def test_a_day_opens_with_vehicles_out_and_a_scale(visit):
    dvrplab.run("wholesaler", {"optimizer": "insertion"}, out="day")
    page = visit("day")
    expect(page.locator("h1")).to_have_text("wholesaler on 2026-03-05")
    then = dvrplab.replay("day", at=page.evaluate("time")).state
    assert sum(vehicle["place"] != "depot" for vehicle in then["vehicles"]) >= 4
    assert 30 < len(then["requests"]["served"]) < 90
    figures = page.inner_text(".figures")
    assert "Share on time" in figures
    assert "Mean wait" not in figures  # customers chose their slots, so it says little
    # The farthest place is a unit from the depot, and 0.1 degrees of latitude are 11.12 km.
    north = written("id,lat,lon\ndepot,52,21\na,52.1,21\n")
    dvrplab.run(north, {"optimizer": "insertion"}, out="north")
    assert visit("north").evaluate("day.km") == pytest.approx(11.12, abs=0.01)


def test_a_click_shows_details_and_markup_stays_text(visit):
    dvrplab.run(written(ORDERS), {"optimizer": "insertion"}, out="day")
    page = visit("day")
    box = page.locator("#map").bounding_box()
    reach = (min(box["width"], box["height"]) - 32) / 2
    page.click("#map", position={"x": box["width"] / 2 + reach, "y": box["height"] / 2 - reach})
    expect(page.locator("#subject")).to_have_text(f"Request {MARKUP}")
    expect(page.locator("#details")).to_contain_text("Served by vehicle 1")
    page.click("#gantt", position={"x": 300, "y": 30})
    expect(page.locator("#details")).to_contain_text(f"Arrives at {MARKUP}")
    assert page.locator("b, img").count() == 0


def test_a_day_without_coordinates_has_all_but_the_map(visit):
    roads = written("0,1,2\n3,0,4\n5,6,0\n", "roads.csv")
    dvrplab.run(written("id\na\nb\n"), {"travel.distances": roads}, out="day")
    page = visit("day", width=380)
    page.fill("#find", "b")
    expect(page.locator("#subject")).to_have_text("Request b")
    assert [page.locator(part).count() for part in ("#map", "#gantt", "#curves .plot")] == [0, 1, 4]
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_study_opens_with_its_finding_and_draws_every_chart(visit):
    variants = {MARKUP: {"t_ac": 0.5}, "=1+1": {"n_ts": 3}}
    level = {"key": "t_co", "from": 0.5, "to": 1, "step": 0.25, "at_least": 0.99}
    keys = {"variants": variants, "breaking_point": level, "replications": 3}
    study = dvrplab.study(SMALL | keys, out="study")
    page = visit("study")
    expect(page.locator(".lead")).to_have_text(study.finding[0])
    expect(page.locator(".chart .plot-container")).to_have_count(page.locator(".chart").count())
    assert {"Breaking point", "By cut-off", "Distance against share served"} <= set(
        page.locator("h2").all_inner_texts()
    )
    assert MARKUP in page.locator(".legendtext").all_text_contents()
    assert page.locator("b, img").count() == 0
    for table in ("runs", "summary"):
        assert "\n'=1+1," in Path(f"study/{table}.csv").read_text()


def test_vehicles_follow_the_streets_beneath_the_day(visit):
    keys = {"travel.streets": grid(), "optimizer": "insertion", "commitment": "eager"}
    run = dvrplab.run(orders((0, 0), (1000, 1000)), keys, out="day")
    Path("town.osm").unlink()
    dvrplab.report("day")
    page, leg = visit("day"), run.schedule[0]
    expect(page.locator(".credit")).to_contain_text("© OpenStreetMap contributors")
    inked = (
        "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter(Boolean).length"
    )
    assert page.locator("#map").evaluate(inked) > 20_000
    page.evaluate("() => { disc = (pen, x, y) => { window.van = [x, y]; }; }")
    box = page.locator("#map").bounding_box()
    side = min(box["width"], box["height"]) - 32
    for share in (0.25, 0.55, 0.85):
        page.evaluate("seek", leg.depart + share * (leg.arrive - leg.depart))
        x, y = page.evaluate("van")
        blocks = [2.5 + 5 * (x - box["width"] / 2) / side, 2.5 - 5 * (y - box["height"] / 2) / side]
        assert sum(blocks) == pytest.approx(10 * share, abs=0.05)
        assert min(abs(along - round(along)) for along in blocks) < 0.02


def test_a_click_on_the_recommendation_leads_to_its_worst_day(visit):
    keys = {"costs.per_distance": 1, "sweep.t_co": [0.1, 0.9], "replications": 3}
    study = dvrplab.study(SMALL | keys | {"goal.minimize": "cost"}, out="a #study", jobs=1)
    dvrplab.report("a #study", out="elsewhere/report.html")
    page = visit("elsewhere")
    star = page.locator(".chart").first.locator(".scatterlayer .trace", has_text="10% of the day")
    star.locator(".point").click(force=True)
    expect(page.locator("#chosen h2")).to_have_text("cut-off 10% of the day")
    page.locator("#chosen a").last.click()
    worst = max(row["cost"] for row in study.rows() if row["t_co"] == 0.1)
    expect(page.locator(".figures")).to_contain_text(f"{worst:,.2f}")


def test_close_settings_all_have_a_label_that_covers_no_other(visit):
    variants = {f"buffer number {n}": {"t_ac": 0.04 + n / 1e4} for n in (1, 2)}
    variants |= {"today": {}, "eager": {"commitment": "eager"}}
    dvrplab.study(SMALL | {"variants": variants, "replications": 2}, out="study", jobs=1)
    labels = visit("study").locator(".chart").first.locator(".textpoint text[transform]")
    expect(labels).to_have_count(4)
    for a, b in combinations([label.bounding_box() for label in labels.all()], 2):
        assert any(
            a[at] + a[size] <= b[at] + 0.5 or b[at] + b[size] <= a[at] + 0.5
            for at, size in (("x", "width"), ("y", "height"))
        )


def test_a_figure_that_never_changes_has_no_chart(visit):
    study = dvrplab.study(SMALL | {"sweep.t_ac": [0, 0.3], "replications": 2}, out="study", jobs=1)
    assert {row["share_served"] for row in study.rows()} == {1}
    titles = set(visit("study").locator(".xtitle, .ytitle").all_text_contents())
    assert "Distance" in titles
    assert "Share served" not in titles
