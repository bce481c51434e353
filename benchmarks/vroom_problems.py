"""Seeded problems in VROOM's format, and pyvroom's solutions of them."""

import json
from pathlib import Path
from typing import Any

import numpy as np

HOUR = 3600


def random_problem(seed: int, jobs: int) -> dict[str, Any]:
    """Return a town with shifts, breaks, skills, two loads, two depots and open routes."""
    random = np.random.default_rng(seed)

    def between(least: float, most: float) -> int:
        return int(random.integers(int(least), int(most) + 1))

    points = random.uniform(0, 20_000, (jobs + 2, 2))
    metres = np.linalg.norm(points[:, None] - points, axis=2)
    metres *= random.uniform(1.2, 1.4, metres.shape)

    def vehicle(number: int) -> dict[str, Any]:
        begins, home = between(6, 10) * HOUR, between(0, 1)
        lunch = begins + between(1.5 * HOUR, 3 * HOUR)
        breaks = [
            {"id": 1, "service": 1800, "time_windows": [[lunch, lunch + between(600, HOUR)]]},
            {"id": 2, "service": 600, "time_windows": [[lunch + 2 * HOUR, lunch + 2 * HOUR + 900]]},
        ]
        return {
            "id": 10 + number,
            "start_index": home,
            **[{"end_index": home}, {"end_index": 1 - home}, {}][between(0, 2)],
            "capacity": [between(25, 60), between(15, 40)],
            "skills": [skill for skill in (1, 2) if number == 0 or random.random() < 0.5],
            "time_window": [begins, begins + between(6, 9) * HOUR],
            "breaks": breaks[: between(0, 2)],
            "speed_factor": [1.0, 1.0, 0.8, 1.3][between(0, 3)],
            "costs": {"fixed": 500 * between(0, 4), "per_km": 20 * between(0, 2)},
        }

    def job(number: int) -> dict[str, Any]:
        opens = between(8 * HOUR, 13 * HOUR)
        window = [opens, opens + between(HOUR, 3 * HOUR)]
        return {
            "id": 100 + number,
            "location_index": 2 + number,
            "service": between(120, 900),
            "delivery": [between(1, 6), between(0, 4)],
            "skills": [between(1, 2)] if random.random() < 0.25 else [],
            **({"time_windows": [window]} if random.random() < 0.6 else {}),
        }

    matrices = {"distances": metres, "durations": metres / 8}
    return {
        "vehicles": [vehicle(number) for number in range(jobs // 7 + 2)],
        "jobs": [job(number) for number in range(jobs)],
        "matrices": {"car": {key: m.round().astype(int).tolist() for key, m in matrices.items()}},
    }


def problem_with_shipments(seed: int, tasks: int) -> dict[str, Any]:
    """Return such a town where half of the tasks are paired, and some jobs collect or set up."""
    problem, random = random_problem(seed, tasks), np.random.default_rng([seed, 1])
    jobs, paired = problem["jobs"], tasks // 4 * 2
    for job in jobs:
        job["setup"] = int(random.choice([0, 0, 180]))
    for job in jobs[paired::3]:
        job["pickup"] = job.pop("delivery")
    shipments = []
    for ends in zip(jobs[:paired:2], jobs[1:paired:2], strict=True):
        pickup, delivery = sorted(ends, key=lambda job: job.get("time_windows", []))
        needs = {"amount": pickup.pop("delivery"), "skills": pickup.pop("skills")}
        del delivery["delivery"], delivery["skills"]
        shipments.append({"pickup": pickup, "delivery": delivery, **needs})
    return problem | {"jobs": jobs[paired:], "shipments": shipments}


def solved_by_pyvroom(problem: dict[str, Any], folder: Path) -> tuple[Path, Path]:
    """Write a problem, and the solution of pyvroom's deepest search. Return both files."""
    import vroom

    source, solution = folder / "problem.json", folder / "solution.json"
    source.write_text(json.dumps(problem))
    vroom.Input.from_json(source).solve(exploration_level=5, nb_threads=1).to_json(solution)
    return source, solution
