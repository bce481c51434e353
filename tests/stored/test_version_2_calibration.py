"""A scenario that `calibrate` wrote, beside the day of three couriers that it was fitted to."""

from pathlib import Path

import dvrplab

FITTED = Path(__file__).with_name("version_2_calibration") / "fitted.yaml"


def test_the_scenario_runs_with_its_fitted_figures():
    day = dvrplab.inspect(FITTED)
    assert (day["requests"], day["vehicles"], day["opens"], day["closes"]) == (68, 3, 510, 900)
    assert day["orders"][0]["service"] == 8.19
    run = dvrplab.run(FITTED, {"optimizer": "insertion"})
    assert (run.summary["served"], run.summary["violations"]) == (68, [])
    assert run.scenario["fleet"]["speed"] == 19.6
    assert run.scenario["disruptions"]["service_cv"] == 0.287


def test_it_still_knows_what_really_happened():
    assert sorted(dvrplab.reconstruct(FITTED).summary["vehicle_names"]) == ["A", "B", "C"]
