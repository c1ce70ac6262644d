"""One variable, learnt from the records that have it and predicted for every unit of the frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.frames.assurance import SMALL_PILOT_ADVICE, effective_records, upper_factor
from strataplan.frames.estimates.learning.curves import Curve, fit
from strataplan.frames.estimates.learning.predictors import Covariates
from strataplan.frames.grouping import renumbered
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Invalid, Notice, listed, quoted

LEAST_RECORDS = 5
_RECORDS_A_PREDICTOR = 3
_FEW_RECORDS = 100
_MOST_PATTERNS = 8  # of missing predictors, each of which takes a fit
_BLOCK = 1 << 15  # units predicted at once, so that their terms stay in the cache
_MOST_POINTS, _BAND_POINTS, _MOST_EFFECTS = 400, 40, 200
_EXACT = 1 - 1e-9
_GREATEST_VALUE = 1e50
_FORMS = {"identity": "linear", "scaled": "linear", "log": "log-linear", "logit": "logistic"}


@dataclass(frozen=True)
class Fit:
    """What a plot of one fit shows: some of the records, and the spread that the design allows for."""

    variable: str
    expected: Floats  # by record, ascending
    observed: Floats
    band_expected: Floats  # ascending
    band_sd: Floats
    records: int
    yes_no: bool


@dataclass(frozen=True)
class LearntVariable:
    values: Floats  # by unit of the frame
    residual: Floats
    standardised: Floats  # by row of the history; NaN where it was not used
    model: dict[str, Any]
    fit: Fit
    warnings: list[Notice]


def learn_variable(
    name: str, frame: Covariates, history: Covariates, outcome: Floats, weights: Floats, assurance: float | None
) -> LearntVariable:
    rows = np.flatnonzero(~np.isnan(outcome) & (weights > 0))
    _check(name, outcome[rows])
    yes_no = bool(np.isin(outcome[rows], (0, 1)).all())
    numeric = _usable(history.take(rows), outcome[rows])
    unused = [column for column in history.numbers if column not in numeric]
    frame, history = frame.only(numeric), history.only(numeric)
    complete = _having(history, numeric, rows)
    records, y, weight = history.take(complete), outcome[complete], weights[complete]
    curve = fit(records, y, weight, yes_no)

    values, residual = _predicted(curve, frame)
    for present, units in _incomplete(frame):
        usable = _having(history, present, rows)
        reduced = fit(_marked(history.take(usable), present), outcome[usable], weights[usable], yes_no)
        values[units], residual[units] = _predicted(reduced, _marked(frame.take(units), present))
    factor = 1.0
    if assurance is not None:
        factor = float(upper_factor(curve.weights.sum(keepdims=True), curve.tails, assurance)[0])
        residual = np.minimum(residual * factor, 0.25 if yes_no else np.inf)
    if not (np.abs(values).max() <= _GREATEST_VALUE and residual.max() <= _GREATEST_VALUE**2):
        message = f"The frame lies so far outside `history` that {quoted(name)} cannot be predicted. Check their units."
        raise Invalid(Fault("/history", message))

    standardised = np.full(history.count, np.nan)
    standardised[complete] = curve.standardised
    model = _described(name, curve, records, y, weight) | {"assurance_factor": factor}
    warnings = list(_notices(model, unused, assurance is None and _is_small(curve, weight)))
    return LearntVariable(values, residual, standardised, model, _plot(name, curve, y, factor), warnings)


def _check(name: str, y: Floats) -> None:
    if len(y) < LEAST_RECORDS:
        cause = f"has {len(y)} records with a value of {quoted(name)}, and learning it takes at least {LEAST_RECORDS}"
    elif y.min() == y.max():
        cause = f"has {y[0]:g} for {quoted(name)} in every record, which tells nothing of its spread"
    else:
        return
    raise Invalid(Fault("/history", f"`history` {cause}. Add records, or give the variable as a guess."))


def _usable(records: Covariates, y: Floats) -> list[str]:
    """The numeric predictors, as far as they vary and leave enough complete records."""
    kept: list[str] = []
    complete = np.ones(records.count, bool)
    for name, x in records.numbers.items():
        left = complete & ~np.isnan(x)
        enough = left.sum() >= LEAST_RECORDS + _RECORDS_A_PREDICTOR * len(kept)
        if enough and np.ptp(x[left]) > 0 and np.ptp(y[left]) > 0:
            kept, complete = [*kept, name], left
    return kept


def _having(table: Covariates, names: Sequence[str], rows: Ints) -> Ints:
    for name in names:
        rows = rows[~np.isnan(table.numbers[name][rows])]
    return rows


def _incomplete(frame: Covariates) -> Iterator[tuple[list[str], Ints]]:
    """The units that lack numeric predictors, by those that they have. Rare patterns go without any that has gaps."""
    blanks = {name: blank for name, x in frame.numbers.items() if (blank := np.isnan(x)).any()}
    if not blanks:
        return
    units = np.flatnonzero(np.logical_or.reduce([*blanks.values()]))
    pattern = np.zeros(len(units), np.intp)
    for blank in blanks.values():
        pattern = renumbered(2 * pattern + blank[units], 2 * int(pattern.max()) + 2)[1]
    common = np.argsort(-np.bincount(pattern), kind="stable")[:_MOST_PATTERNS]
    for alike in (units[pattern == code] for code in common):
        yield [name for name, x in frame.numbers.items() if not np.isnan(x[alike[0]])], alike
    if pattern.max() >= _MOST_PATTERNS:
        yield [name for name in frame.numbers if name not in blanks], units[~np.isin(pattern, common)]


def _marked(table: Covariates, present: Sequence[str]) -> Covariates:
    """With only these numeric predictors, and a factor for lacking another: such units, as births, may be of a kind."""
    lacks = np.any([np.isnan(x) for name, x in table.numbers.items() if name not in present], axis=0)
    marks = Labels(["complete", "incomplete"], lacks.astype(np.intp))
    return Covariates(table.count, table.only(present).numbers, {**table.factors, "": marks})


def _predicted(curve: Curve, units: Covariates) -> tuple[Floats, Floats]:
    values, residual = np.empty((2, units.count))
    for start in range(0, units.count, _BLOCK):
        deadline.check()
        block = slice(start, start + _BLOCK)
        values[block], residual[block] = curve.at(units.take(block))
    return values, residual


def _described(name: str, curve: Curve, records: Covariates, y: Floats, weights: Floats) -> dict[str, Any]:
    regression, terms = curve.regression, curve.terms
    slopes = regression.coefficients[1:] / [term.scale for term in terms]
    intercept = regression.coefficients[0] - slopes @ [term.centre for term in terms]
    if regression.link == "log":
        intercept += np.log(curve.scale)
    else:
        intercept, slopes = intercept * curve.scale, slopes * curve.scale
    effects = []
    for (column, factor), own in zip(records.factors.items(), regression.effects, strict=True):
        counts = np.bincount(factor.codes, minlength=len(factor.values))
        sizes = np.exp(own.by_level) if regression.link in ("log", "scaled") else own.by_level * curve.scale
        levels = np.sort(np.argsort(-counts, kind="stable")[: min(_MOST_EFFECTS, np.count_nonzero(counts))])
        effects.append({"predictor": column, "levels": {factor.values[at]: float(sizes[at]) for at in levels}})
    unexplained = np.average(curve.residuals**2, weights=weights) / np.cov(y / curve.scale, aweights=weights, ddof=0)
    return {
        "variable": name,
        "form": _FORMS[regression.link] if terms or effects else "constant",
        "predictors": [*records.numbers, *records.factors],
        "intercept": float(intercept),
        "coefficients": {term.name: float(slope) for term, slope in zip(terms, slopes, strict=True)},
        "effects": effects,
        "effects_multiply": regression.link in ("log", "scaled"),
        "explained": max(0.0, 1 - float(unexplained)),
        "records": len(y),
        "effective_records": effective_records(weights),
    }


def _plot(name: str, curve: Curve, y: Floats, factor: float) -> Fit:
    expected = curve.fitted * curve.scale
    order = np.argsort(expected, kind="stable")
    shown = order[np.linspace(0, len(y) - 1, min(len(y), _MOST_POINTS)).round().astype(np.intp)]
    # The band is read between its points, so it has the two ends too.
    groups = [order[:1], *np.array_split(order, min(_BAND_POINTS, len(y))), order[-1:]]
    variances = curve.variances * (curve.allowance * factor * curve.scale**2)
    band = np.array([(expected[group].mean(), np.sqrt(variances[group].mean())) for group in groups]).T
    return Fit(name, expected[shown], y[shown], band[0], band[1], len(y), curve.variance is None)


def _is_small(curve: Curve, weights: Floats) -> bool:
    """The unequal weights of a well-designed sample are no loss, and their tilt shows that."""
    return max(effective_records(weights), float(curve.weights.sum())) < _FEW_RECORDS


def _notices(model: dict[str, Any], unused: list[str], small: bool) -> Iterator[Notice]:
    name = quoted(model["variable"])
    if unused:
        cause = "`history` holds each constant, or has it in too few records"
        yield Notice("predictor_unused", f"{name} is learnt without {listed(unused)}: {cause}.")
    if model["explained"] > _EXACT:
        advice = "Check that it has the survey's values, and the predictors as they stood before the survey."
        yield Notice("exact_fit", f"In `history` the predictors give {name} exactly, so no spread is allowed. {advice}")
    elif small:
        records, worth = model["records"], round(model["effective_records"])
        weighted = f", which with their weights count as {worth}" if worth < records else ""
        yield Notice("small_pilot", f"The spread of {name} rests on {records} records{weighted}. {SMALL_PILOT_ADVICE}")
