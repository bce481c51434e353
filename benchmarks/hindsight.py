"""`hindsight` against the best distances known."""

import dvrplab
from benchmarks.measuring import data_file, kilby_hindsight

STATIC = (
    "E-n13-k4.vrp",
    "C101.txt",
    "X-n101-k25.vrp",
    "C201R0.5.vrp",
    "ORTEC-VRPTW-ASYM-852a6910-d1-n202-k20.txt",
    "X-n1001-k43.vrp",
)


def main() -> None:
    known = kilby_hindsight()
    found = [dvrplab.hindsight(name).summary for name in known]
    assert all(summary["share_served"] == 1 for summary in found)
    total, seconds = (sum(s[key] for s in found) for key in ("distance", "seconds_optimizer"))
    print(f"Kilby: {total:,.0f}, {total / sum(known.values()) - 1:+.2%}, {seconds / 21:.1f} s each")
    for name in STATIC:
        best = dvrplab.check(name, data_file(name).with_suffix(".sol"))["distance"]
        summary = dvrplab.hindsight(name, {"optimizer.seconds": 60}).summary
        above = summary["distance"] / best - 1
        print(f"{name}: {above:+.2%} in a minute, {summary['share_served']:.0%} served", flush=True)


if __name__ == "__main__":
    main()
