"""Each method's defining step. Repair and warm starts make fair plans even without it."""

import math
from itertools import pairwise

import numpy as np
import pytest

from optim.kernels.problem import pack, problem_of
from optim.protocol import Snapshot, Vehicle
from optim.thesis import acs
from optim.thesis.hyper import Hyper
from optim.thesis.hyper.model import Model
from optim.thesis.instance_features import NAMES, features
from optim.thesis.swarm.moves import DE, DISCRETE_PSO, PSO, propose
from optim.thesis.swarm.search import Searcher, population_of
from sim.model.policy import Policy
from tests.days import day_of
from tests.running import built


def one_epoch(*stops, vehicles=1, capacity=math.inf, seed=1):
    """Return a snapshot with everything known, and the whole day's budget to spend on it."""
    day = day_of(*stops, closes=1e4, vehicles=vehicles, capacity=capacity, reloads=False)
    pending, idle = tuple(range(1, len(stops) + 1)), (Vehicle(0, 0.0, 0.0),) * vehicles
    return Snapshot(0.0, pending, idle, seed, 1e4, 1.0, day, Policy(t_co=0))


def scattered(seed):
    stops = np.random.default_rng(seed).uniform(-50, 50, (40, 2))
    return one_epoch(*map(tuple, stops), vehicles=8, capacity=8, seed=seed)


def length(snapshot, optimizer):
    routes = optimizer.plan(snapshot).routes
    assert sorted(place for route in routes for place in route) == list(snapshot.pending)
    return sum(map(snapshot.length, snapshot.vehicles, routes))


def test_insertion_puts_each_request_where_it_adds_least():
    corners_then_sides = one_epoch((4, 0), (0, 3), (4, 3), (2, 0), (2, 3))
    assert length(corners_then_sides, built("insertion")) == pytest.approx(14)


def test_tree_joins_the_nearest_requests_first():
    # Taken in turn, the first two would share a vehicle.
    snapshot = one_epoch((10, 5), (10, -5), (11, 5), (11, -5), vehicles=4, capacity=2)
    assert sorted(map(sorted, built("tree").plan(snapshot).routes)) == [[], [], [1, 3], [2, 4]]


def test_tree_uncrosses_the_nearest_neighbour_route():
    # All lie on a rectangle, whose outline is the one route that does not cross itself.
    snapshot = one_epoch((1, 0), (0, 1.5), (5, 0), (5, 1.5), (9, 0), (9, 1.5))
    assert length(snapshot, built("tree")) == pytest.approx(21)


@pytest.mark.parametrize(("name", "evaluations"), [("lns", 30_000), ("pyvrp", 3000)])
def test_the_search_finds_the_shortest_tour_of_a_grid(name, evaluations):
    grid = np.random.default_rng(0).permutation([divmod(n, 8) for n in range(1, 64)])
    snapshot = one_epoch(*map(tuple, grid))
    assert length(snapshot, built(name, 1)) > 64.5
    assert length(snapshot, built(name, evaluations)) == pytest.approx(64)


def total(name, evaluations=None, **options):
    return sum(length(scattered(seed), built(name, evaluations, **options)) for seed in range(5))


def test_crossover_improves_on_insertion_long_before_mutation_could():
    assert total("ga", 1000) < 0.85 * total("insertion")


@pytest.mark.parametrize("method", ["pso", "de"])
def test_contdvrp_moves_its_members_to_shorter_plans(method):
    options = {"method": method, "services": 1, "population": 10}
    assert total("contdvrp", 5000, **options) < 0.97 * total("contdvrp", 10, **options)


ENTRIES = 2000


def members_at(method, *values):
    """Return members at rest, each with one value throughout. Later ones are better, and heard."""
    vectors, own_kin = np.outer(values, np.ones(ENTRIES)), np.arange(ENTRIES)[:, None]
    population = population_of(method, vectors, (1,), own_kin)
    population.costs[:], population.velocity[:] = -np.arange(len(values)), 0
    population.informs[:] = True
    return population


def proposed(population):
    with np.errstate(over="ignore"):  # outside a kernel, NumPy warns of a hash that wraps round
        propose(population, 0)
    return population.trial[0].copy()


@pytest.mark.parametrize(
    ("field", "member", "mean_step"),
    [("velocity", 0, 0.63), ("best", 0, 2.2 / 2), ("best", 1, 0.6 / 2)],
    ids=["inertia", "its own best", "its informant"],
)
def test_a_particle_is_moved_as_in_table_8_1(field, member, mean_step):
    swarm = members_at(PSO, 0, 0)
    getattr(swarm, field)[member] = 1
    assert proposed(swarm).mean() == pytest.approx(mean_step, rel=0.05)


def test_de_adds_half_the_difference_of_two_members_to_a_third():
    population = members_at(DE, 0, 10, 10, 14)
    trials = np.array([proposed(population) for _ in range(20)])
    assert set(trials.ravel().tolist()) == {0, 10 - 2, 10 + 2, 14}
    assert (trials != 0).mean() == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize(("is_heard", "share"), [(True, 0.15), (False, 0)])
def test_a_discrete_particle_follows_the_best_that_it_hears(is_heard, share):
    swarm, taken_over = members_at(DISCRETE_PSO, 0, 1, 2), []
    swarm.informs[0] = is_heard
    for _ in range(40):
        swarm.trial[0] = 0
        taken_over.append((proposed(swarm) == 2).mean())
    assert np.mean(taken_over) == pytest.approx(share, rel=0.25)


def test_each_memso_swarm_gets_the_best_of_the_one_before(monkeypatch):
    run, least_costs = Searcher.run, []

    def watched(searcher, problem, encoding, swarms, allowance):
        least_costs.append([swarm.costs.min() for swarm in swarms])
        evaluations = run(searcher, problem, encoding, swarms, allowance)
        least_costs.append([swarm.costs.min() for swarm in swarms])
        return evaluations

    monkeypatch.setattr(Searcher, "run", watched)
    built("memso", 4000, services=4).plan(scattered(0))
    _, searched, migrated, *_ = least_costs
    assert len(set(searched)) == 4
    assert migrated == np.minimum(searched, np.roll(searched, 1)).tolist()


# Two pairs of neighbours, for two vehicles that take two each.
PAIRS = one_epoch((10, 1), (10, 2), (10, -1), (10, -2), vehicles=2, capacity=2)


def colony_from(routes):
    problem = problem_of(PAIRS)
    return problem, acs._colony(problem, pack(routes), seed=1)


def edge(colony, origin, target):
    node = colony.node_of[origin]
    return node, colony.ends[node].tolist().index(colony.node_of[target])


def test_pheromone_is_laid_on_the_best_routes_alone():
    problem, colony = colony_from([[1, 2], [3, 4]])
    acs._forage(problem, colony, 0, 1)
    trails = {(a, b): colony.trail[edge(colony, a, b)] for a in range(1, 5) for b in range(5)}
    laid = {leg: trail for leg, trail in trails.items() if trail != 1}
    driven = [*pairwise([1, 2, 0]), *pairwise([3, 4, 0])]
    assert laid == pytest.approx(dict.fromkeys(driven, 1 + 0.1 * (4 - 1)))


@pytest.mark.parametrize(("trail", "routes"), [(1, [[1, 2], [3, 4]]), (1e6, [[1, 4], [2, 3]])])
def test_an_ant_follows_a_strong_trail_past_nearer_requests_and_wears_it_down(trail, routes):
    problem, colony = colony_from([[1, 2], [3, 4]])
    marked = [edge(colony, *leg) for leg in ((1, 4), (4, 1), (2, 3), (3, 2))]
    for leg in marked:
        colony.trail[leg] = trail
    acs._forage(problem, colony, 1, 1)
    assert sorted(np.sort(colony.stop[colony.tours[0]].reshape(2, 2)).tolist()) == routes
    worn = trail + 0.1 * (1 - trail)
    assert sorted(colony.trail[leg] for leg in marked) == pytest.approx([worn] * 2 + [trail] * 2)


def test_pheromone_lasts_into_the_next_epoch(monkeypatch):
    forage, strongest = acs._forage, []

    def watched(problem, colony, *counts):
        strongest.append(colony.trail.max())
        forage(problem, colony, *counts)
        strongest.append(colony.trail.max())

    monkeypatch.setattr(acs, "_forage", watched)
    optimizer = built("acs", 1)
    optimizer.plan(PAIRS)
    optimizer.plan(PAIRS)
    assert strongest[:3] == pytest.approx([1, 1.3, 1 + 0.7 * 0.3])


def test_hyper_chooses_by_the_features_of_the_day():
    days, name = [scattered(0), scattered(1)], NAMES[0]
    days.sort(key=lambda day: features(day.known, day.pending)[name])
    middle = np.mean([features(day.known, day.pending)[name] for day in days])
    optimizers = {"name": "insertion"}, {"name": "tree"}
    model = Model(
        format_version=1, optimizers=optimizers, intercept=1 - middle, coefficients={name: 1}
    )
    for day, chosen, other in zip(days, optimizers, optimizers[::-1], strict=True):
        picked = length(day, Hyper(model=model))
        assert picked == length(day, built(chosen["name"])) != length(day, built(other["name"]))
