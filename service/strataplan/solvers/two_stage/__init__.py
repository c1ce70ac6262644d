"""Whole clusters and a whole take in each stratum, for many targets.

`problem` states the problem, and `bounds` which pairs of clusters and take a stratum may have. `relaxed` solves it in
fractions, which prices the targets. At those prices `priced` lists the pairs that matter, and `choices` picks.
"""

from strataplan.solvers.two_stage.bounds import Bounds, Pairs
from strataplan.solvers.two_stage.problem import Fractional, PairLists
from strataplan.solvers.two_stage.relaxed import relaxed_cost, relaxed_worst

__all__ = ["Bounds", "Fractional", "PairLists", "Pairs", "relaxed_cost", "relaxed_worst"]
