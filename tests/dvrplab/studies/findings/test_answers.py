"""What a finding says of steps, turns and keys, where the right answer is built in."""

from itertools import product

import numpy as np
import pytest

from dvrplab.studies.analysis.effects import effects
from dvrplab.studies.findings.finding import finding
from dvrplab.studies.findings.names import Names
from tests.studies import analysed, noisy, outline_of


def unpriced(axes, seeds=10):
    return outline_of(axes, seeds, goal=None, priced=False)


def runs(means, own=0.002):
    return noisy(np.random.default_rng(3), means, 10, own, common=0.01)


@pytest.mark.parametrize(
    ("keys", "label"),
    [
        ({"t_co": 0.6}, "cut-off 14:00"),
        ({"t_co": "9:30"}, "cut-off 09:30"),
        (
            {"fleet.types.van.vehicles": 5, "fleet.types.early.vehicles": 1},
            "5 vans, 1 early vehicle",
        ),
        ({"t_ac": "4%", "n_ts": 40}, "buffer 24 min, 40 slices of 15 min"),
        ({"fleet.speed": 25, "disruptions.cancel_share": 0.1}, "speed 25 km/h, cancel share 10%"),
        ({"variant": "{} 7", "optimizer.anticipation": "false"}, "{} 7, anticipation off"),
    ],
)
def test_settings_are_named_with_their_units(keys, label):
    assert Names(unpriced({"n_ts": [1]})).label(keys) == label


def test_a_cut_off_stays_a_share_where_the_hours_differ():
    outline = unpriced({"n_ts": [1]}).model_copy(update={"hours": None})
    assert Names(outline).label({"t_co": 0.6}) == "cut-off 60% of the day"


def test_the_price_of_an_hour_and_no_turn_on_a_straight_line():
    distance = np.array([100, 104, 108, 112, 116])[:, None] * np.linspace(0.99, 1.01, 10)
    assert finding(analysed(unpriced({"t_co": [0.4, 0.5, 0.6, 0.7, 0.8]}), distance=distance)) == [
        "From cut-off 12:00 to 16:00, each hour later means that the fleet drives 4.0% more "
        "(95% interval 4.0% to 4.0%)."
    ]


def test_five_vehicles_serve_as_well_as_eight():
    share = np.array([0.8, 0.9, 1, 1, 1, 1])[:, None].repeat(10, axis=1)
    outline = unpriced({"fleet.vehicles": [3, 4, 5, 6, 7, 8]})
    [text] = finding(analysed(outline, distance=runs([100] * 6), share_served=share))
    assert "each further vehicle means that 10.0 more of every 100 requests are served" in text
    assert "It turns at 5 vehicles: from there to 8 vehicles, nothing clearly changes" in text


def test_the_turn_is_at_the_lowest_point():
    outline = unpriced({"fleet.vehicles": [1, 2, 3, 4]})
    [text] = finding(analysed(outline, distance=runs([300, 140, 100, 110])))
    assert "It turns at 3 vehicles" in text


def test_noise_seldom_makes_a_turn_or_an_effect():
    rng, false = np.random.default_rng(4), np.zeros(2)
    line, grid = (
        unpriced({"n_ts": [1, 2, 3, 4, 5, 6]}),
        unpriced({"n_ts": [1, 2, 3], "t_ac": [0, 1]}),
    )
    for _ in range(100):
        distance = noisy(rng, [100] * 6, 10)
        false[0] += "turns" in finding(analysed(line, distance=distance))[0]
        false[1] += any(e.is_clear for e in effects(analysed(grid, distance=distance), "distance"))
    assert (false <= 8).all()


@pytest.mark.parametrize("second", [100, 100.4], ids=["by chance", "surely, but by little"])
def test_a_near_tie_is_not_crowned(second):
    outline = unpriced({"variant": ["A", "B", "C"]})
    lead = finding(analysed(outline, distance=runs([100, second, 130], own=0.0005)))[0]
    assert lead.startswith("Of 3 settings, no single one is best: A and B are as good as each")


def test_a_variant_called_none_is_not_taken_for_no_variant():
    outline = outline_of({"variant": ["none", "a spare van"]}, 10)
    lead = finding(analysed(outline, cost=runs([100, 130], own=0.0005)))[0]
    assert lead.startswith('Recommended: variant "none".')


def test_which_keys_matter_and_which_interact():
    axes = {"n_ts": [10, 20, 40], "fleet.vehicles": [4, 5, 6, 7], "t_ac": ["0%", "10%"]}
    points = product(*axes.values())
    means = [100 + 10 * vans + 12 * (vans == 4 and buffer == "10%") for _, vans, buffer in points]
    analysis = analysed(outline_of(axes, 10), cost=runs(means))
    found = effects(analysis, "cost")
    assert [e.keys for e in found if e.is_clear] == [
        ("fleet.vehicles",),
        ("fleet.vehicles", "t_ac"),
        ("t_ac",),
    ]
    # The variances of the three terms are 86.75, 6.75 and 2.25.
    assert [e.share for e in found[:3]] == pytest.approx([0.906, 0.0705, 0.0235], abs=0.005)
    sentences = finding(analysis)
    assert len(sentences) <= 5
    assert sentences[-1].startswith("For cost, the number of vehicles matters most")
    assert "the number of slices makes no clear difference" in sentences[-1]
    assert "The number of vehicles and the buffer interact" in sentences[-1]
