"""Solves the examples through MiniZinc's Python package. The end-to-end tests run it.

Usage: python_package.py MINIZINC EXAMPLES
"""

import asyncio
import runpy
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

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

goals = minizinc.Instance(lacuna)
goals.add_string("""
    include "experimental.mzn";
    var 1..3: x;
    solve :: int_search([x], input_order, indomain_min)
          :: goal_hierarchy([max_goal(x)]) satisfy;
""")
steps = goals.solve(intermediate_solutions=True)
assert [solution.x for solution in steps.solution] == [1, 2, 3], steps
assert goals.solve()["x"] == 3

plan = minizinc.Instance(lacuna, minizinc.Model(examples / "infeasible.mzn"))
refuted = plan.solve(explain=True)
assert refuted.status == minizinc.Status.UNSATISFIABLE
assert "disjunctive on start[west_pier]" in refuted.statistics["explanation"], refuted

FULL_REPORT: dict[str, Any] = {"explain": True, "keep-paths": True, "-g": True}
manual = (examples.parent / "docs" / "python.md").read_text()
assert '**{"explain": True, "keep-paths": True, "-g": True}' in manual
press = minizinc.Instance(lacuna, minizinc.Model(examples / "orders.mzn"))
press["ORDER"] = ["SO-7", "SO-8", "rush job"]
press["hours"], press["deadline"], press["weight"] = [1, 5, 5], [30, 8, 8], [1.0] * 3
report = press.solve(**FULL_REPORT).statistics["explanation"]
assert '"deadlines" (orders.mzn, line 12)' in report, report
assert "o=rush job: start[rush job] <= 3" in report and "SO-7" not in report, report

odd = minizinc.Instance(lacuna)
odd.add_string("annotation wish; var 1..3: x; solve :: wish maximize x;")
assert odd.solve().statistics["warnings"] == "ignoring the unknown annotation `wish`"

with tempfile.TemporaryDirectory() as folder:
    chart = Path(folder) / "chart.png"
    sys.argv = ["orders.py", str(chart)]
    script = runpy.run_path(str(examples / "orders.py"), run_name="__main__")
    assert chart.read_bytes().startswith(b"\x89PNG")
assert list(script["planned"].index) == ["sills", "wings", "hoods", "doors", "roofs"]

try:
    asyncio.run(script["plan"](script["ORDERS"].assign(deadline=[21, 9, 21, 21, 9])))
    raise AssertionError("there is a plan")
except ValueError as error:
    assert '"one press"' in str(error), error
print("solved")
