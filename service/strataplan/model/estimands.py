"""What is estimated of a variable y: its total Y, or a ratio R = Y / X. A mean is the ratio with x = 1.

To first order a ratio's error is that of the total of (y − R x) / X (Särndal, Swensson and Wretman 1992, section 5.6).
A stratum's spread is that of y − R x with the whole population's R. A domain's R is another, by some δ, and there

    S² = S²(y − R x) − 2 δ cov(y − R x, x) + δ² S²(x)
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from strataplan.model.arrays import Floats

# What rounding leaves of a variance that cancels, as in a domain where y is always 0.
_CANCELLED = 1e-14


class Estimand(StrEnum):
    TOTAL = "total"
    MEAN = "mean"
    RATIO = "ratio"


@dataclass(frozen=True)
class Denominators:
    """Of x, as variables × strata. A variable that has none of its own has a mean of 1 and no variance."""

    means: Floats
    variance: Floats
    covariance: Floats  # with y − R x

    def shifted(self, variance: Floats, change: Floats) -> Floats:
        """The variance of y − (R + change) x, from that of y − R x."""
        shifted = variance - change * (2 * self.covariance - change * self.variance)
        return np.where(shifted < _CANCELLED * variance, 0, shifted)
