"""Each unit's expected value and residual variance, learnt from last time's sample or a pilot."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from strataplan.frames.estimates.learning.predictors import Covariates, Predictors, aligned, gaps
from strataplan.frames.estimates.learning.variable import Fit, LearntVariable, learn_variable
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats
from strataplan.model.errors import Fault, Notice, listed, pointer, refuse
from strataplan.model.limits import Limits

__all__ = ["Fit", "Learnt", "Predictors", "learn"]


@dataclass(frozen=True)
class Learnt:
    values: Mapping[str, Floats]  # by variable, in the order of the frame's units; never NaN
    residual: Mapping[str, Floats]  # variances
    yes_no: frozenset[str]
    models: list[dict[str, object]]
    fits: list[Fit]
    warnings: list[Notice]
    standardised: Mapping[str, Floats]  # the records' residuals; NaN where one was not used
    weights: Floats  # of those records

    def correlation(self, first: str, second: str) -> float:
        """Of two variables' residuals, from the records that have both; 0 if they are too few to tell."""
        both = ~np.isnan(self.standardised[first] + self.standardised[second])
        pair = np.array([self.standardised[first][both], self.standardised[second][both]])
        (one, shared), (_, other) = (pair * self.weights[both]) @ pair.T
        return float(np.clip(shared / np.sqrt(one * other), -1, 1)) if both.sum() > 2 and one * other else 0.0


def learn(
    frame: Units,
    history: Units,
    outcomes: Sequence[str],
    predictors: Predictors,
    weights: str | None,
    assurance: float | None,
    limits: Limits,
) -> Learnt:
    """`weights` names a column of the history. Nothing depends on the order of either table's rows."""
    limits.check("max_points", len(predictors.numeric) + len(predictors.categorical), "/predictors")
    limits.check("max_cells", max(frame.count, history.count) * len(outcomes), "/variables")
    units, records = aligned(frame, history, predictors)
    values = history.matrix(outcomes)
    weight = np.ones(history.count) if weights is None else history.numbers[weights]
    answered = ~np.isnan(values).all(axis=0)
    refuse(
        Fault(pointer("history", row, weights), "Required wherever the record has a value to learn from.")
        for row in np.flatnonzero(answered & np.isnan(weight))
    )
    rows = np.flatnonzero(answered & (weight > 0))
    keys = [*values, weight, *records.numbers.values(), *(factor.codes for factor in records.factors.values())]
    rows = rows[np.lexsort([key[rows] for key in keys])]
    records, weight = records.take(rows), weight[rows]
    learnt = {
        name: learn_variable(name, units, records, outcome[rows], weight, assurance)
        for name, outcome in zip(outcomes, values, strict=True)
    }
    return Learnt(
        {name: own.values for name, own in learnt.items()},
        {name: own.residual for name, own in learnt.items()},
        frozenset(name for name, own in learnt.items() if own.fit.yes_no),
        [own.model | {"weight": weights} for own in learnt.values()],
        [own.fit for own in learnt.values()],
        [
            *dict.fromkeys(_gaps(units, records, learnt)),
            *(notice for own in learnt.values() for notice in own.warnings),
        ],
        {name: own.standardised for name, own in learnt.items()},
        weight,
    )


def _gaps(frame: Covariates, records: Covariates, learnt: Mapping[str, LearntVariable]) -> Iterator[Notice]:
    """Told once for all the variables that rest on the same records."""
    alike: dict[tuple[bytes, tuple[str, ...]], list[str]] = {}
    for name, variable in learnt.items():
        numeric = tuple(column for column in variable.model["predictors"] if column in records.numbers)
        alike.setdefault((np.isnan(variable.standardised).tobytes(), numeric), []).append(name)
    for (_, numeric), names in alike.items():
        used = np.flatnonzero(~np.isnan(learnt[names[0]].standardised))
        yield from gaps(frame, records.only(numeric).take(used), listed(names))
