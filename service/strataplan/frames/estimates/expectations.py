"""Each unit's expected value of each variable, and the variance of its real value about that."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strataplan.frames.estimates.learning import Learnt
from strataplan.frames.estimates.variables import Residual, Variable
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.errors import Fault, pointer, quoted, refuse

_GREATEST_VARIANCE = 1e100


class Denominator(NamedTuple):
    """A variable's x, by unit. It is missing just where the variable is."""

    values: Floats
    residual_variance: Floats
    residual_covariance: Floats  # with the variable's


@dataclass(frozen=True)
class Expectations:
    """Matrices are variables × units, with NaN where the frame has a gap."""

    values: Floats
    residual_variance: Floats | None
    per: Mapping[int, Denominator]  # for the ratios, and the means of subgroups

    @classmethod
    def of(cls, variables: Sequence["Expected"], count: int) -> "Expectations":
        values, variance = np.array([own.values for own in variables]).reshape(-1, count), None
        if any(own.residual_variance is not None for own in variables):
            variance = values * 0
            for j, own in enumerate(variables):
                variance[j] += 0 if own.residual_variance is None else own.residual_variance
        return cls(values, variance, {j: own.per for j, own in enumerate(variables) if own.per is not None})

    def taken(self, rows: Ints) -> "Expectations":
        variance = None if self.residual_variance is None else self.residual_variance.take(rows, axis=1)
        per = {j: Denominator(*(part[rows] for part in own)) for j, own in self.per.items()}
        return Expectations(self.values.take(rows, axis=1), variance, per)

    def mapped(self, change: Callable[[Floats], Floats]) -> "Expectations":
        """With other expected values, and the same residuals."""
        per = {j: own._replace(values=change(own.values)) for j, own in self.per.items()}
        return Expectations(
            np.array([*map(change, self.values)]).reshape(self.values.shape), self.residual_variance, per
        )


@dataclass(frozen=True)
class Expected:
    """One variable, by unit."""

    values: Floats
    residual_variance: Floats | None = None
    per: Denominator | None = None

    def among(self, members: Bools, is_total: bool) -> "Expected":
        """Zero outside a subgroup, whose mean is its total over its count."""
        values = np.where(members, self.values, 0)
        variance = None if self.residual_variance is None else np.where(members, self.residual_variance, 0)
        if is_total:
            return Expected(values, variance)
        per = self.per or Denominator(values * 0 + 1, values * 0, values * 0)
        return Expected(values, variance, Denominator(*(np.where(members, part, 0) for part in per)))


def guessed(variable: Variable, units: Units, correction: Floats | float, is_total: bool) -> Expected:
    """`correction` turns p (1 − p), whose divisor is N, into a variance with divisor N − 1."""

    def by_unit(figure: float | str | None) -> Floats:
        return units.numbers[figure] if isinstance(figure, str) else np.full(units.count, figure, float)

    if variable.proportion is None:
        values, variance = by_unit(variable.mean), by_unit(variable.sd) ** 2
    else:
        values = by_unit(variable.proportion)
        variance = values * (1 - values) * correction
    # A total counts all whom the variable concerns, and a mean is for one of them.
    scale = variable.per_unit if is_total else 1
    return Expected(values * scale, variance * (scale * scale / variable.per_unit))


def measured(variable: Variable, units: Units, residuals: Mapping[str, Residual], learnt: Learnt | None) -> Expected:
    """Two columns' residuals are independent, unless a history shows otherwise."""

    def column(name: str) -> tuple[Floats, Floats | None]:
        if learnt and name in learnt.values:
            return learnt.values[name], learnt.residual[name]
        return units.numbers[name], _residual_variance(units, name, residuals[name]) if name in residuals else None

    (values, variance), *denominators = map(column, variable.columns)
    if not denominators:
        return Expected(values, variance)
    ((per, per_variance),), zero = denominators, (values + denominators[0][0]) * 0
    variance, per_variance = (zero if own is None else zero + own for own in (variance, per_variance))
    are_learnt = learnt is not None and learnt.values.keys() >= {*variable.columns}
    correlation = learnt.correlation(*variable.columns) if learnt and are_learnt else 0.0
    covariance = correlation * np.sqrt(variance * per_variance)
    return Expected(values + zero, variance, Denominator(per + zero, per_variance, covariance))


def _residual_variance(units: Units, name: str, residual: Residual) -> Floats:
    values = units.numbers[name]
    if residual.variance is not None:
        variance = units.numbers[residual.variance]
        refuse(
            Fault(pointer("units", row, residual.variance), f"Required wherever {quoted(name)} has a value.")
            for row in np.flatnonzero(np.isnan(variance) & ~np.isnan(values))
        )
        return variance
    with np.errstate(over="ignore"):
        variance = (residual.sd * np.abs(values) ** residual.power) ** 2
    if (variance > _GREATEST_VARIANCE).any():
        refuse([Fault(pointer("residuals", name), "This gives a unit an sd above 1e50. Lower `sd` or `power`.")])
    return variance
