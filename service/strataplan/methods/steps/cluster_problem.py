"""A two-stage request as the solver's problem, and the solver's pairs as sizes for every stratum."""

from dataclasses import dataclass

import numpy as np

from strataplan.methods.steps import cluster_bounds
from strataplan.model.arrays import Floats, Ints
from strataplan.model.variance import Rows, VarianceModel
from strataplan.solvers.two_stage import PairLists, Pairs


@dataclass(frozen=True)
class Posed:
    model: VarianceModel
    strata: Ints  # those that the problem holds; the others are settled
    problem: PairLists

    @classmethod
    def of(cls, model: VarianceModel, rows: Rows) -> "Posed":
        design = model.design
        bounds, strata = cluster_bounds.open_bounds(design), np.flatnonzero(~cluster_bounds.settled(design))
        take, units = np.ones(len(design.ids)), design.upper.copy()
        take[strata], units[strata] = bounds.most_take, bounds.most_units
        cluster_bounds.refuse_negative_variance(design, take, units)
        fullest = bounds.fullest()
        by_clusters, by_units = model.slopes(rows)
        base = model.of_rows(rows, *_for_all(model, strata, fullest))
        costs = design.cluster_fields.cost[strata], design.unit_cost[strata]
        open_rows = by_clusters[:, strata], by_units[:, strata]
        return cls(model, strata, PairLists.of(open_rows, base, costs, bounds, fullest))

    @property
    def overhead(self) -> float:
        """The fixed cost, and that of the settled strata."""
        none = np.zeros(len(self.strata))
        return self.model.design.cost(*self.sample(Pairs(none, none)))

    def sample(self, pairs: Pairs) -> tuple[Floats, Floats]:
        """Every stratum's units and clusters."""
        return _for_all(self.model, self.strata, pairs)


def _for_all(model: VarianceModel, strata: Ints, pairs: Pairs) -> tuple[Floats, Floats]:
    design = model.design
    units = design.upper.copy()
    clusters = design.cluster_fields.count(units)
    units[strata], clusters[strata] = pairs.units, pairs.clusters
    return units, clusters
