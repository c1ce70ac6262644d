"""One option from each stratum's list: a multiple-choice knapsack with many rows.

`lists` states the problem, and `listed` is the way in for lists that are written out. At some prices for the rows,
`descent` finds a good choice. `core_search` then finds the best among the options that its gap leaves open, by `beam`
or `milp`. `for_limits` and `for_budget` join these steps.
"""

from strataplan.solvers.choices.for_budget import within_budget
from strataplan.solvers.choices.for_limits import within_limits
from strataplan.solvers.choices.listed import Choices, least_cost, least_worst
from strataplan.solvers.choices.lists import Chosen
from strataplan.solvers.choices.milp import most_precise

__all__ = ["Choices", "Chosen", "least_cost", "least_worst", "most_precise", "within_budget", "within_limits"]
