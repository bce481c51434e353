import numpy as np
import pytest

import dvrplab
from tests import maps
from tests.forecasts import Foreseeing, day_with, note_of


def pickups(requests, travel):
    return {tuple(travel.coordinates[request.stops[0].place]) for request in requests}


def test_past_meals_come_from_the_same_restaurants_to_other_customers():
    day = day_with("generated", {"generate": {"kind": "meals", "restaurants": 3}}, {})
    past, travel = day.history.days[0].requests, day.history.travel
    assert len(day.history.days) == 20 and len(past) == 150
    assert pickups(past, travel) == pickups(day.requests, day.travel)
    assert not {r.release for r in past} & {r.release for r in day.requests}
    assert all(request.stops[1].latest == request.release + 45 for request in past)


def test_past_days_have_todays_clusters_unless_a_seed_gives_another_town():
    def gap(**more):
        day = day_with("generated", {"generate.places": "clustered"}, {}, **more)
        apart = day.history.travel.points[:150, None] - day.travel.points[1:]
        return np.linalg.norm(apart, axis=2).min(axis=1)

    assert gap().min() > 0 and gap().mean() < 1.5 < 3 < gap(**{"forecast.generate.seed": 9}).mean()


def test_a_wrong_forecast_differs_in_the_keys_that_it_names_and_leaves_today_alone():
    keys = {"generate": {"requests": 10, "sizes": "equal", "area": 20}}
    wrong = {"forecast.generate.area": 100, "forecast.volume": 3, "forecast.days": 2}
    day = day_with("generated", keys, wrong)
    assert day.requests == day_with("none", keys, wrong).requests
    assert [[r.size for r in past.requests] for past in day.history.days] == [[10] * 30] * 2
    assert abs(day.history.travel.coordinates).max() > 30
    assert "like today but for area, volume" in note_of(day)


def test_on_streets_meals_keep_their_restaurants_and_futures_suit_each_profile():
    pytest.importorskip("osmium")
    lon, lat = maps.degrees((400, 400))[0]
    types = {"van": {"vehicles": 2}, "bike": {"vehicles": 2, "profile": "bicycle"}}
    keys = {
        "generate": {"kind": "meals", "requests": 20, "restaurants": 3, "area": 1},
        "travel.streets": maps.grid(),
        "depot.at": {"lat": lat, "lon": lon},
        "fleet.types": types,
        "forecast": {"history": "generated", "days": 2},
        "n_ts": 10,
    }
    day = day_with("generated", keys, {})
    assert len(pickups(day.requests, day.travel)) == 3
    assert pickups(day.history.days[0].requests, day.history.travel) <= pickups(
        day.requests, day.travel
    )
    seeing = Foreseeing()
    assert dvrplab.run(keys, {"optimizer": seeing}).summary["violations"] == []
    with dvrplab.start(keys) as live:
        future = live.snapshot.future(0)
    van, bike = (view.travel for view in future.known.views)
    assert (van.profile, bike.profile) == ("van", "bicycle")
    # The nearest known place stands in, and never the depot.
    assert {stop.place for stop in future.known.stops[1:]} == {1, 2} and len(future.pending) > 20
