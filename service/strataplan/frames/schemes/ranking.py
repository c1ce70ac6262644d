"""Draws by size that take the units with the smallest keys, and how far their chances are from the stated p.

Sequential Poisson ranks by u / p (Ohlsson 1998), and Pareto by odds(u) / odds(p) (Rosén 1997).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats

# Units whose rates are within 2% of each other count as alike.
_CLASSES_PER_LOG = 50
_MOST_CLASSES = 500
# The integral runs over this many steps of log key, from far below the smallest key to far above the last one taken.
_STEPS = 400
_REACH = 1e5
# The integral cannot tell the chance of a unit with a smaller p.
_LEAST_JUDGED = 1e-6


@dataclass(frozen=True)
class Ranking:
    """A unit's key is shape(u) / shape(p), whose divisor is its rate. `below` is the inverse of `shape`."""

    shape: Callable[[Floats], Floats]
    below: Callable[[Floats], Floats]

    def keys(self, numbers: Floats, probabilities: Floats) -> Floats:
        return self.shape(numbers) / self.shape(probabilities)

    def worst_chance(self, probabilities: Floats, count: int) -> tuple[float, float]:
        """For a draw of one or two units, none certain: the p that is most off in proportion, and the true chance.

        A unit is drawn if fewer than `count` others' keys are below its own, so its chance is ∫ Π (1 − F_j) dF_i over
        the others j, with the factor 1 + Σ F_j / (1 − F_j) for a second place. F is a key's distribution function.
        """
        logs = np.log(self.shape(probabilities))
        scale = min(_CLASSES_PER_LOG, _MOST_CLASSES / (np.ptp(logs) + 1))
        _, classes, members = np.unique((logs * scale).round(), return_inverse=True, return_counts=True)
        stated = np.bincount(classes, probabilities) / members
        rate = self.shape(stated)
        last_taken = 1 / np.sort(rate.repeat(np.minimum(members, count + 1)))[-count - 1]
        edges = np.geomspace(1 / (_REACH * (members @ rate)), _REACH * last_taken, _STEPS)
        steps = np.diff(self.below(np.outer(rate, edges)), prepend=0)
        above = np.maximum(1 - self.below(np.outer(rate, edges * (edges[0] / edges[1]) ** 0.5)), _LEAST_JUDGED**2)
        log_above, odds = np.log(above), 1 / above - 1
        few_below = np.exp(members @ log_above - log_above) * (1 + (count - 1) * (members @ odds - odds))
        true = (steps * few_below).sum(axis=1)
        worst = np.where(stated < _LEAST_JUDGED, -1, np.abs(true / stated - 1)).argmax()
        return float(stated[worst]), float(true[worst])


RANKINGS = {
    "sequential-poisson": Ranking(lambda u: u, lambda key: np.minimum(key, 1)),
    "pareto": Ranking(lambda u: u / (1 - u), lambda key: key / (1 + key)),
}
