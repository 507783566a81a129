"""Solves two examples through MiniZinc's Python package. The end-to-end tests run it.

Usage: python_package.py MINIZINC EXAMPLES
"""

import sys
from datetime import timedelta
from pathlib import Path

import minizinc

program, examples = map(Path, sys.argv[1:])
minizinc.Driver(program).make_default()
lacuna = minizinc.Solver.lookup("lacuna")

house = minizinc.Instance(lacuna, minizinc.Model(examples / "house.mzn"))
result = house.solve(free_search=True, time_limit=timedelta(seconds=60))
assert result.status == minizinc.Status.OPTIMAL_SOLUTION, result
assert result.objective == result["finish"] == result.statistics["objectiveBound"]

steps = house.solve(intermediate_solutions=True, filtering="full")
values = [solution.objective for solution in steps.solution]
assert values == sorted(set(values), reverse=True), values
assert values[-1] == result.objective

plan = minizinc.Instance(lacuna, minizinc.Model(examples / "infeasible.mzn"))
assert plan.solve(explain=True).status == minizinc.Status.UNSATISFIABLE
print("solved")
