"""The numeric terms that a regression makes of its predictors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from strataplan.frames.estimates.learning.predictors import Covariates
from strataplan.model.arrays import Floats

_OFFSET_QUANTILE = 0.01
_KNOT_QUANTILES = (1 / 3, 2 / 3)


@dataclass(frozen=True)
class Term:
    """A column, perhaps only from a knot up, perhaps as sign(x) log(1 + |x|/`offset`); then standardised."""

    column: str
    offset: float | None = None
    knot: float | None = None
    centre: float = 0
    scale: float = 1

    def of(self, x: Floats) -> Floats:
        if self.knot is not None:
            x = np.maximum(x, self.knot)
        if self.offset is not None:
            x = np.copysign(np.log1p(np.abs(x) / self.offset), x)
        return (x - self.centre) / self.scale

    def standardised(self, x: Floats, weights: Floats) -> "Term":
        """A bend takes the scale of its whole column, so that its coefficient is a change of slope."""
        scale = spread(replace(self, knot=None).of(x), weights) or 1
        return replace(self, centre=float(np.average(self.of(x), weights=weights)), scale=scale)

    @property
    def name(self) -> str:
        name = self.column if self.knot is None else f"max({self.column}, {self.knot:.15g})"
        return name if self.offset is None else f"log(1 + {name}/{self.offset:g})"


def terms_of(records: Covariates, weights: Floats, logged: bool, bent: bool = False) -> list[Term]:
    terms = []
    for name, x in records.numbers.items():
        knots = [
            knot for knot in np.unique(quantiles(x, _KNOT_QUANTILES)).tolist() if bent and x.min() < knot < x.max()
        ]
        offset = float(f"{small_size(x, _OFFSET_QUANTILE):.2g}") if logged else None
        terms += [Term(name, offset, knot).standardised(x, weights) for knot in (None, *knots)]
    return terms


def spread(x: Floats, weights: Floats) -> float:
    return float(np.sqrt(np.average((x - np.average(x, weights=weights)) ** 2, weights=weights)))


def quantiles(x: Floats, shares: Sequence[float]) -> Floats:
    return np.sort(x).take([int(share * len(x)) for share in shares])


def small_size(x: Floats, share: float) -> float:
    """A low quantile of the magnitudes other than 0."""
    sizes = np.abs(x[x != 0])
    return float(quantiles(sizes, [share])[0]) if len(sizes) else 1.0
