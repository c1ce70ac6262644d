"""Where to cut a frame's cells into strata.

`strata` says what a candidate stratum costs once each limit on variance has a price, `goal` holds the limits, `prices`
finds the prices, and `plans` gives a design whole sizes. The searches rest on those alone:

- One column (`column`): `line` sums any interval, `line_search` finds good cuts, and `line_proof` bounds or proves
  them, with `line_bound` and `line_labels`.
- Several columns (`boxes`): `forest` keeps one of `trees` in each cell, and changes it by `moves` that the `penalty`
  judges. They place single cuts with `box`, and whole branches with `grid` on `grid_lines`.

`search` runs them in turn. Its work is counted, not timed, so a busy machine gives the same cuts.
"""

from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.search import Found, Stratification, search
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.cuts.trees import Cut, Tree

__all__ = ["Cut", "Found", "Goal", "Stratification", "Tallies", "Tree", "search"]
