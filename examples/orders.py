"""A data frame of orders in, and a plan and its chart out.

Usage: python orders.py CHART.png
"""

import asyncio
import sys
from datetime import timedelta
from pathlib import Path

import minizinc
import pandas as pd
from matplotlib.figure import Figure

ORDERS = pd.DataFrame(
    {
        "hours": [4, 7, 2, 5, 3],
        "deadline": [21, 12, 21, 21, 9],
        "weight": [1.5, 0.25, 2.0, 0.75, 1.25],
    },
    index=["doors", "hoods", "sills", "roofs", "wings"],
)


async def plan(orders: pd.DataFrame) -> pd.DataFrame:
    """The orders with their starts. Prints each better plan's cost as it comes."""
    model = minizinc.Model(Path(__file__).with_suffix(".mzn"))
    instance = minizinc.Instance(minizinc.Solver.lookup("lacuna"), model)
    instance["ORDER"] = list(orders.index)
    for column in orders:
        instance[column] = orders[column].tolist()

    best, statistics = None, {}
    async for result in instance.solutions(
        free_search=True,
        intermediate_solutions=True,
        time_limit=timedelta(seconds=10),
        explain=True,
    ):
        statistics.update(result.statistics)
        if result.solution is not None:
            best = result
            print("cost", result.objective, "bound", statistics.get("objectiveBound"))

    if "warnings" in statistics:
        print(statistics["warnings"], file=sys.stderr)
    if best is None:
        raise ValueError(statistics.get("explanation", "no plan was found in time"))
    return orders.assign(start=best["start"]).sort_values("start")


def draw(planned: pd.DataFrame, path: str) -> None:
    figure = Figure()
    axes = figure.subplots()
    axes.barh(planned.index, planned["hours"], left=planned["start"])
    axes.invert_yaxis()
    axes.set_xlabel("hours")
    figure.savefig(path)


if __name__ == "__main__":
    planned = asyncio.run(plan(ORDERS))
    print(planned)
    draw(planned, sys.argv[1])
