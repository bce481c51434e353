"""Route quality against CPU time on the 21 Kilby instances.

python -m benchmarks.quality            the default optimizer, with 10 seeds
python -m benchmarks.quality PLOT.html  lns, pyvrp and contdvrp at several budgets
"""

import sys
import tempfile
from typing import Any, NamedTuple

import dvrplab
from benchmarks.measuring import best_published_means, kilby_hindsight

# lns and pyvrp are given the same seconds. What each really took is printed and plotted.
BUDGETS = {
    "lns": [{"seconds": 0.2}, {"seconds": 0.7}, {"seconds": 2}],
    "pyvrp": [{"seconds": 0.2}, {"seconds": 0.7}, {"seconds": 2}],
    "contdvrp": [{"evaluations": 1e5}, {"evaluations": 3e5}, {"evaluations": 1e6}],
}


TICKS = (0.2, 0.3, 0.5, 1, 2, 3, 5)


class Score(NamedTuple):
    seconds: float
    total: float
    gap: float
    unbeaten: list[str]


def score(optimizer: dict[str, Any], seeds: int) -> Score:
    hindsight, published = kilby_hindsight(), best_published_means()
    keys = {"optimizer": optimizer, "sweep": {"instance": list(hindsight)}, "replications": seeds}
    with tempfile.TemporaryDirectory() as folder:
        runs = dvrplab.study(keys | {"keep_logs": False}, out=folder).to_pandas()
    assert (runs["served"] == runs["requests"]).all()
    means = runs.groupby("instance")["distance"].mean()
    gaps = [means[name] / best - 1 for name, best in hindsight.items()]
    unbeaten = [name.removesuffix("D.vrp") for name in hindsight if means[name] >= published[name]]
    found = Score(runs["seconds_optimizer"].mean(), means.sum(), sum(gaps) / len(gaps), unbeaten)
    print(
        f"{optimizer}: {found.seconds:.2f} s a day, sum {found.total:,.0f}, gap {found.gap:.2%}, "
        f"{len(gaps) - len(unbeaten)} beaten (not {', '.join(unbeaten)})",
        flush=True,
    )
    return found


def plot(scores: dict[str, list[Score]], file: str) -> None:
    import plotly.graph_objects as go

    figure = go.Figure(layout={"template": "simple_white", "margin": {"t": 20}})
    for (name, points), symbol in zip(scores.items(), ("circle", "square", "diamond"), strict=True):
        x, y = [point.seconds for point in points], [point.gap for point in points]
        figure.add_scatter(x=x, y=y, name=name, marker={"symbol": symbol, "size": 9})
    hindsight, published = kilby_hindsight(), best_published_means()
    level = sum(published[name] / best - 1 for name, best in hindsight.items()) / len(hindsight)
    label = "the best published mean of each instance"
    figure.add_hline(level, line={"dash": "dot", "width": 1}, opacity=1, annotation_text=label)
    figure.update_annotations(x=0, xanchor="left")
    figure.update_xaxes(title="Optimizer's seconds a day, on one core", type="log", tickvals=TICKS)
    figure.update_yaxes(title="Gap to hindsight", tickformat=".0%")
    figure.write_html(file)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        score({"name": "lns"}, seeds=10)
    else:
        plot(
            {n: [score({"name": n, **b}, seeds=3) for b in BUDGETS[n]] for n in BUDGETS},
            sys.argv[1],
        )
