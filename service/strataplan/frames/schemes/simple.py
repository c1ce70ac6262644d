"""Draws of n of N units, each with the probability n / N. Their variance is the one in `model.variance`."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from strataplan.frames.schemes.pool import Listing, Pool
from strataplan.model.arrays import Ints


@dataclass(frozen=True)
class SimpleRandom:
    """The smallest random numbers (Ohlsson 1995), beside any units that are kept from an earlier wave."""

    kept: Ints
    others: Ints
    count: int  # of the others

    def pick(self, pool: Pool, start: float) -> Ints:
        return np.concatenate((pool.first(self.kept), pool.first(self.others, self.count)))


@dataclass(frozen=True)
class EveryKth:
    """The positions ⌊(start + k) N / n⌋ of a list, in whole numbers and with the start as the decimal written."""

    listing: Listing
    count: int

    def pick(self, pool: Pool, start: float) -> Ints:
        listed = self.listing.in_order(pool)
        offset = int(Fraction(str(start)) * len(listed))
        return listed[(offset + np.arange(self.count) * len(listed)) // self.count]
