"""The units along one column, where every stratum is an interval of distinct values."""

from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats, Ints
from strataplan.solvers.cuts import trees
from strataplan.solvers.cuts.plans import Layout
from strataplan.solvers.cuts.strata import Strata, Tallies


@dataclass(frozen=True)
class Line:
    """A *position* lies between two distinct values. Cell c runs from position ends[c] to ends[c + 1].

    The running sums are compensated (Ogita, Rump and Oishi 2005): `errors` holds what rounding took from `totals`, so
    a giant unit, or an earlier cell, costs an interval none of its digits.
    """

    population: Tallies
    ends: Ints
    totals: Floats  # tallies × positions
    errors: Floats

    @classmethod
    def of(cls, population: Tallies) -> "Line":
        ends = np.append(0, population.distinct[0].cumsum())
        value = population.ranks[0] + ends[:-1].repeat(np.diff(population.starts))
        order = np.argsort(value, kind="stable") if (value[1:] < value[:-1]).any() else slice(None)
        boundaries = np.append(0, np.bincount(value).cumsum())
        totals, errors = np.empty((2, len(population.tallies), len(boundaries)))
        running, lost = np.zeros((2, len(value) + 1))
        for row, tally in enumerate(population.tallies):
            terms = tally[order]
            np.cumsum(terms, out=running[1:])
            added = running[1:] - running[:-1]
            np.cumsum((running[:-1] - (running[1:] - added)) + (terms - added), out=lost[1:])
            totals[row], errors[row] = running[boundaries], lost[boundaries]
        return cls(population, ends, totals, errors)

    def sums(self, start: Ints, end: Ints) -> Floats:
        # `take` keeps each tally's sums together in memory, where indexing would interleave them.
        sums: Floats = self.totals.take(end, 1) - self.totals.take(start, 1)
        sums[1:] += self.errors[1:].take(end, 1) - self.errors[1:].take(start, 1)
        return sums

    def strata(self, start: Ints, end: Ints, cell: Ints | int) -> Strata:
        return self.population.strata(self.sums(start, end), cell)

    def intervals(self, cuts: Ints) -> tuple[Ints, Floats]:
        """The cell and the sums of each stratum. `cuts` has each cell's positions, its ends too; some may repeat."""
        cell, place = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        return cell, self.sums(cuts[cell, place], cuts[cell, place + 1])

    def layout(self, cuts: Ints) -> Layout:
        ranks = (cuts - self.ends[:-1, None]).tolist()
        return Layout([trees.along(sorted(set(own))[1:-1]) for own in ranks], *self.intervals(cuts))

    def cuts(self, layout: Layout, count: int) -> Ints:
        """The reverse of `layout`. A cell with fewer than `count` strata begins with empty ones."""
        cuts = np.zeros((len(layout.trees), count + 1), np.intp)
        for own, tree in zip(cuts, layout.trees, strict=True):
            thresholds = [cut.threshold for _, cut, _ in trees.nodes(tree)]
            own[count - len(thresholds) : count] = thresholds
        cuts[:, -1] = np.diff(self.ends)
        return cuts + self.ends[:-1, None]
