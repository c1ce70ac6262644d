"""How far the truth may lie above a variance that was estimated from a sample.

An estimate from m records of kurtosis κ has the relative variance (κ − (m − 3)/(m − 1))/m. It is taken for a scaled χ²
with the same two moments, as in Satterthwaite's approximation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtri

from strataplan.frames.moments import Moments
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.design import Labels
from strataplan.model.errors import Notice, listed

_NORMAL_KURTOSIS = 3.0
# A stratum's spread is in doubt below this many effective records. It matters once such strata hold this share of the
# units, or of a variable's Σ N S.
_FEW_RECORDS, _NOTABLE_SHARE = 30, 0.1
SMALL_PILOT_ADVICE = 'A plan made from so few often misses its targets. To allow for that, give `"assurance": 0.9`.'


def effective_records(weights: Floats) -> float:
    """How many records of equal weight would tell as much."""
    return float(weights.sum() ** 2 / (weights @ weights))


def kurtosis(standardised: Floats, weights: Floats) -> float:
    """Of deviations from a mean. Few records seldom show a long tail, so it is never taken to be below a normal's."""
    squares = standardised**2
    second = weights @ squares
    return max(_NORMAL_KURTOSIS, float(weights.sum() * (weights @ squares**2) / second**2) if second else 0)


def upper_factor(records: Floats, pooled_kurtosis: Floats | float, assurance: float) -> Floats:
    """A variance's upper confidence limit over its estimate, for each effective number of records."""
    records = np.maximum(records, 2)
    freedom = np.maximum(2 * records / (pooled_kurtosis - (records - 3) / (records - 1)), 1)
    return ratio(freedom, chdtri(freedom, assurance))


@dataclass(frozen=True)
class Pilot:
    """How well a sample knows each stratum's spreads. Matrices are strata × variables."""

    ids: list[str]
    moments: Moments
    records: Floats  # effective
    sampled: Bools  # there is a spread, and it is not that of all the stratum's units
    kurtosis: Floats  # by variable, pooled over the strata

    @classmethod
    def of(cls, values: Floats, strata: Labels, weights: Floats | None, moments: Moments) -> "Pilot":
        count = len(strata.values)
        records, sampled = np.empty(moments.sd.shape), ~np.isnan(moments.sd)
        tails = np.empty(len(values))
        for variable, column in enumerate(values):
            seen = ~np.isnan(column)
            codes, weight = strata.codes[seen], np.ones(seen.sum()) if weights is None else weights[seen]
            present = np.bincount(codes, minlength=count)
            sampled[:, variable] &= present < moments.population
            # Scaled so, a stratum's weights add up to its effective records.
            weight = weight * ratio(np.bincount(codes, weight, count), np.bincount(codes, weight**2, count))[codes]
            records[:, variable] = np.bincount(codes, weight, count)
            sd = moments.sd[:, variable] * np.sqrt(ratio(present - 1.0, present))
            varied = sd[codes] > 0
            standardised = ratio(column[seen] - moments.mean[codes, variable], sd[codes])
            tails[variable] = kurtosis(standardised[varied], weight[varied])
        return cls(strata.values, moments, records, sampled, tails)

    def raised(self, assurance: float) -> Moments:
        factor = np.where(self.sampled, np.sqrt(upper_factor(self.records, self.kurtosis, assurance)), 1)
        covariance = self.moments.covariance
        if covariance is not None:
            covariance = covariance * (factor[:, :, None] * factor[:, None, :])
        return replace(self.moments, sd=self.moments.sd * factor, covariance=covariance)

    def notices(self, assurance: float | None) -> Iterator[Notice]:
        few = self.sampled & (self.records.round() < _FEW_RECORDS)
        units = np.broadcast_to(self.moments.population[:, None], few.shape)
        stakes = (units, units * np.nan_to_num(self.moments.sd))
        if assurance is None and any(((s * few).sum(axis=0) > _NOTABLE_SHARE * s.sum(axis=0)).any() for s in stakes):
            message = f"The spreads of these strata rest on fewer than {_FEW_RECORDS} records: {self._named(few)}."
            yield Notice("small_pilot", f"{message} {SMALL_PILOT_ADVICE}")
        if assurance is not None and (flat := few & (self.moments.sd == 0)).any():
            yield Notice(
                "constant_in_pilot",
                f"The few records of these strata agree on a variable, so `assurance` cannot raise its spread from 0: "
                f"{self._named(flat)}. Unless all their units agree, merge them with others or fill a spread in.",
            )

    def _named(self, marked: Bools) -> str:
        return listed([self.ids[stratum] for stratum in np.flatnonzero(marked.any(axis=1))])
