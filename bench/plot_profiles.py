"""Draws performance profiles (Dolan and Moré 2002) from a table of runs.

The table is tab-separated text with a header. It has the columns setting, solver and problem, and one for
each measure, in which inf stands for a failure. `./run bench mgh --runs` and `./run bench profiles --runs`
print such tables. Each setting and measure gets a panel. Drawing needs Matplotlib.
"""
import argparse
import csv
import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

Costs = dict[str, dict[str, float]]  # by solver, then by problem
KEYS = ("setting", "solver", "problem")
WIDEST_RATIO = 1024
PANELS_ACROSS = 3


def read_runs(lines: Iterable[str], measures: Sequence[str]) -> dict[tuple[str, str], Costs]:
    """The costs for each setting and measure. An empty cell leaves the run out of that measure."""
    rows = [(number, [cell.strip() for cell in row])
            for number, row in enumerate(csv.reader(lines, delimiter="\t"), 1) if "".join(row).strip()]
    if len(rows) < 2:
        raise ValueError("the table has no runs")
    header = [name.lstrip("\ufeff").lower() for name in rows[0][1]]
    if missing := [name for name in (*KEYS, *measures) if name not in header]:
        raise ValueError(f"the table has no column named {missing[0]}")
    panels: dict[tuple[str, str], Costs] = {}
    for number, cells in rows[1:]:
        run = dict(zip(header, cells + [""] * len(header)))
        for measure in filter(run.get, measures):
            costs = panels.setdefault((run["setting"], measure), {})
            costs.setdefault(run["solver"], {})[run["problem"]] = read_cost(run[measure], number)
    return panels


def read_cost(cell: str, line: int) -> float:
    try:
        if (cost := float(cell)) > 0:
            return cost
    except ValueError:
        pass
    raise ValueError(f"line {line}: {cell!r} is neither a positive number nor inf")


def profiles(costs: Costs) -> dict[str, list[tuple[float, float]]]:
    """For each solver, the corners (t, share of problems that it solves within t times the least cost)."""
    problems = {problem for runs in costs.values() for problem in runs}
    least = {problem: min(runs.get(problem, math.inf) for runs in costs.values()) for problem in problems}
    curves = {}
    for solver, runs in costs.items():
        ratios = sorted(cost / least[problem] for problem, cost in runs.items() if cost < math.inf)
        shares = {1.0: 0.0} | {ratio: count / len(problems) for count, ratio in enumerate(ratios, 1)}
        curves[solver] = list(shares.items())
    return curves


def draw(panels: dict[tuple[str, str], Costs], picture: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    across = 2 if len(panels) == 4 else min(PANELS_ACROSS, len(panels))
    down = math.ceil(len(panels) / across)
    figure = Figure(figsize=(3.3 * across, 2.6 * down), layout="constrained")
    for place, ((setting, measure), costs) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(down, across, place)
        for solver, corners in profiles(costs).items():
            ratios, shares = zip(*corners, (max(WIDEST_RATIO, corners[-1][0]), corners[-1][1]))
            axes.step(ratios, shares, where="post", label=solver, linewidth=2 if not axes.lines else 1)
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.set(title=setting, xlabel=f"times the least {measure}", ylabel="share solved",
                 xlim=(1, WIDEST_RATIO), ylim=(0, 1))
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", fontsize="small")
    # The same runs give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "cordon", "svg.fonttype": "none"}):
        figure.savefig(picture, metadata={"Date": None} if picture.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="the file to write, such as profiles.svg")
    parser.add_argument("measures", nargs="+", type=str.lower, help="columns, such as evaluations or seconds")
    parser.add_argument("--runs", type=argparse.FileType(encoding="utf-8"), default=sys.stdin,
                        help="the table; by default, standard input")
    arguments = parser.parse_args()
    try:
        draw(read_runs(arguments.runs, arguments.measures), arguments.picture)
    except (ValueError, OSError, ImportError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
