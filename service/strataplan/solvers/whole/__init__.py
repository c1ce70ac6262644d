"""Whole sizes for many targets, from a `Programme` and its continuous `Relaxation`.

`whole_cost` seeks the least cost. It starts with `greedy`, splits the programme into `blocks`, and gives each to
`block_search`, which runs a `walk` and then passes of `branch`, whose bounds `repricing` tightens. `whole_worst` spends
a budget by asking `whole_cost` about one level after another. Both stop when their `Effort` is spent.

`milp` writes the same problems as linear ones for `highs`. It serves extra time, and programmes with quotas.
"""

from strataplan.solvers.whole.milp import any_allowed, extreme_within, searched
from strataplan.solvers.whole.whole_cost import cheapest, default_effort
from strataplan.solvers.whole.whole_worst import most_even

__all__ = ["any_allowed", "cheapest", "default_effort", "extreme_within", "most_even", "searched"]
