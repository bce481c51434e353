"""A whole default run on two threads against one. They take turns, and must agree."""

import json
from statistics import median

from benchmarks.measuring import command, sets

DAYS = {
    "The default day": ([], 7),
    "With windows": (sets(generate__window=[0.15, 0.3]), 5),
    "1,000 requests": (sets(generate__requests=1000), 3),
}


def main() -> None:
    for name, (day, rounds) in DAYS.items():
        command("run", *day, *sets(optimizer__evaluations=1000))
        wholes, days = [], []
        for _ in range(rounds):
            one, two = (command("run", "--json", *day, f"--threads={n}") for n in (1, 2))
            first, second = json.loads(one.output), json.loads(two.output)
            assert first["distance"] == second["distance"]
            wholes.append(one.seconds / two.seconds)
            days.append(first["seconds_total"] / second["seconds_total"])
        print(
            f"{name}: {median(wholes):.2f} times as fast, and {median(days):.2f} times without "
            f"starting up; last {one.seconds:.1f} s against {two.seconds:.1f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
