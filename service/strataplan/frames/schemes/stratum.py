"""One stratum under any scheme: what the scheme's variance takes, and what a design asks of the scheme."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from strataplan.model.arrays import Floats, Ints


@dataclass(frozen=True)
class StratumUnits:
    """Matrices are series × units, with no gaps. A series is a derived value, whose total has an estimate's error."""

    values: Floats  # expected
    residual_variance: Floats | None
    cost: Floats | float
    response_rate: float
    corrected: bool  # the finite population correction applies
    # By series. In clusters, icc × per_unit × a residual variance lies between them, and (1 − icc) × it within.
    icc: Floats | None = None
    per_unit: Floats | None = None


@dataclass(frozen=True)
class OptionList:
    """Ways to sample a stratum. An option is a row of whole numbers, such as a size, or clusters and a take."""

    options: Ints
    cost: Floats
    variances: Floats  # series × options


@dataclass(frozen=True)
class Shortlist:
    """The options that are best when an option's value is its cost + weights · variances."""

    listed: OptionList
    least: float  # the least value of any option
    reach: float  # every option that is not listed has a value of at least `least` + this; infinite if there is none


@dataclass(frozen=True)
class Delivered:
    """What one option gives."""

    sample_size: float  # expected, as the cost is
    cost: float
    variances: Floats  # by series
    columns: Mapping[str, Any] = field(default_factory=dict)  # for the stratum's entry in the answer
    unclustered: Floats | None = None  # the variances of as many units drawn one by one
    understated: Floats | float = 0.0  # what a finer approximation adds to the variances


class StratumScheme(Protocol):
    def grid(self, most: int) -> OptionList:
        """About `most` options that span all those allowed, with the cheapest and the fullest among them."""

    def priced(self, weights: Floats, slack: float, most: int) -> Shortlist:
        """The best `most` of the options whose value is within `slack` of the least. The weights are by series."""

    def fullest(self) -> Ints:
        """The allowed option with the least variances."""

    def delivered(self, option: Ints) -> Delivered:
        """Straight from the formula, since this checks the lists."""
