"""Linear and mixed-integer programmes, for HiGHS (Huangfu and Hall 2018)."""

import math
from dataclasses import dataclass

import highspy
import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Sparse

# HiGHS's own gaps and tolerances are far looser than a proof here, and it would drop the small savings of large
# samples as zeros. One thread keeps its path the same, and leaves the other cores to other requests.
_OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-9,
    "mip_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


@dataclass(frozen=True)
class Stop:
    """When to give up, short of the request's deadline."""

    seconds: float = math.inf
    nodes: int = highspy.kHighsIInf
    solutions: int = highspy.kHighsIInf


def minimise(
    cost: Floats, rows: Sparse, limits: tuple[Floats, Floats], bounds: tuple[Floats, Floats], whole: int, stop: Stop
) -> tuple[Floats | None, float]:
    """The best point found, whose first `whole` columns are whole, and a lower bound: infinite if there is no point."""
    deadline.expect_long_call()
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = rows.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = cost, *bounds
    model.row_lower_, model.row_upper_ = limits
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = rows.indptr, rows.indices, rows.data
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger] * whole + [kinds.kContinuous] * (len(cost) - whole)

    solver = highspy.Highs()
    seconds = max(min(stop.seconds, deadline.remaining()), 0.0)
    stops = {"time_limit": seconds, "mip_max_nodes": stop.nodes, "mip_max_improving_sols": stop.solutions}
    for name, value in (_OPTIONS | stops).items():
        solver.setOptionValue(name, value)
    if solver.passModel(model) == highspy.HighsStatus.kError or solver.run() == highspy.HighsStatus.kError:
        return None, -math.inf
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None, math.inf
    report = solver.getInfo()
    found = report.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible.value
    bound = report.mip_dual_bound if math.isfinite(report.mip_dual_bound) else -math.inf
    return np.array(solver.getSolution().col_value) if found else None, bound


class Master:
    """A linear programme in non-negative columns that are added in rounds. Each solve starts from the last basis."""

    def __init__(self, least: Floats, most: Floats) -> None:
        self._solver, none = highspy.Highs(), np.zeros(0, np.int32)
        for name, value in (_OPTIONS | {"presolve": "off"}).items():
            self._solver.setOptionValue(name, value)
        self._solver.addRows(len(least), least, most, 0, none, none, np.zeros(0))

    def add(self, cost: Floats, columns: Sparse) -> None:
        bounds = np.zeros(len(cost)), np.full(len(cost), math.inf)
        self._solver.addCols(len(cost), cost, *bounds, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)

    def duals(self) -> Floats | None:
        deadline.check()
        self._solver.run()
        solved = self._solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(self._solver.getSolution().row_dual) if solved else None
