"""Doubts about precision targets: the wrong scale makes a limit ask for everything, or for nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from strataplan.methods.steps.notices import NEARLY_ALL
from strataplan.model.arrays import Bools, Floats, ratio, sparse
from strataplan.model.design import Design
from strataplan.model.errors import Notice, listed, quoted
from strataplan.model.estimands import Estimand
from strataplan.model.targets import ON_THE_TOTAL, Precision, Targets
from strataplan.model.variance import VarianceModel, variances
from strataplan.planning.doubts.precedence import replaced_targets
from strataplan.solvers import shape

_AMOUNTS = ("margin_of_error", "standard_error")
# A sample that stands for a census of an unlimited population.
_VAST_SAMPLE = 1e6
# A CV below this may be a share that was divided by 100 again.
_TINY_CV = 0.001
# The proportional sample that a limit asks for. Very even strata can bring it down to about one unit, but not to this.
_NEXT_TO_NO_UNITS = 0.2


def estimands_of(
    names: Sequence[str], stated: Sequence[str | None], proportions: Bools, entries: Sequence[Precision]
) -> tuple[list[Estimand], list[Notice]]:
    """Where none is stated it is the total, but for limits such as "±3 points", which no one puts on a count."""
    estimands = [Estimand(name) if name else Estimand.TOTAL for name in stated]
    if not proportions.any() or all(stated):
        return estimands, []
    limits: dict[str | None, list[Precision]] = {}
    for entry in entries:
        limits.setdefault(entry.variable, []).append(entry)
    all_alike, general = proportions.all() and _in_points(entries), {*limits.get(None, ())}
    assumed = [
        j
        for j in np.flatnonzero(proportions).tolist()
        if not stated[j] and (all_alike or _in_points([*general, *limits.get(names[j], ())]))
    ]
    for j in assumed:
        estimands[j] = Estimand.MEAN
    message = (
        f"The limits on {listed([names[j] for j in assumed])} are below 1, so they and the errors shown are those of "
        'a proportion. Confirm this with `"options": {"estimand": "mean"}`, or give "total" for counts of units.'
    )
    return estimands, [Notice("estimand_assumed", message)] * bool(assumed)


def _in_points(entries: Sequence[Precision]) -> bool:
    amounts = [entry.amount for entry in entries if entry.measure in _AMOUNTS]
    return bool(amounts) and max(amounts) < 1 and not any(entry.measure == "variance" for entry in entries)


def about_targets(model: VarianceModel, targets: Targets) -> Iterator[Notice]:
    design, entries = model.design, targets.entries
    if len(entries) > 1:
        yield from replaced_targets(design, targets)
    yield from _too_loose(design, targets)
    tiny = [entry.measure == "cv" and entry.amount < _TINY_CV for entry in entries]
    if any(tiny) or any(entry.measure != "cv" for entry in entries):
        is_amount = np.array([entry.measure != "cv" for entry in entries])[targets.entry]
        if (suspect := np.array(tiny)[targets.entry] | (is_amount & ~design.divided[targets.variable])).any():
            yield from _near_census(model, targets, suspect)
    yield from _shares_of_estimates(design, targets)
    if low := [entry for entry in entries if entry.confidence < 0.5]:
        message = f"The {low[0]} has a `confidence` of {low[0].confidence:g}."
        yield Notice("unusual_value", f"{message} It is the interval's level: for 95%, write 0.95.")
    if not design.proportions.all() and not design.unlimited:
        yield from _too_spread(design, targets)


def _too_loose(design: Design, targets: Targets) -> Iterator[Notice]:
    on_shares = design.proportions & design.divided
    in_points = set(targets.entry[on_shares[targets.variable]].tolist()) if on_shares.any() else ()
    for position, entry in enumerate(targets.entries):
        if entry.amount >= 1 and entry.measure == "cv":
            message = f"The {entry} is {entry.amount:.0%}."
            yield Notice("loose_target", f"{message} For 2%, write 0.02.")
            return
        if entry.amount >= 1 and entry.measure in _AMOUNTS and position in in_points:
            message = f"The {entry} limits nothing, since a proportion is at most 1."
            yield Notice("loose_target", f"{message} For 3 points, write 0.03.")
            return
    asked = _proportional_sizes(design, targets)
    if asked.min() > _NEXT_TO_NO_UNITS:
        return
    # A slip in a variable's figures slackens all its targets. One slack target is only a small or even domain.
    most = np.zeros(len(design.names))
    np.maximum.at(most, targets.variable, asked)
    if (idle := np.flatnonzero((asked > 0) & (most[targets.variable] <= _NEXT_TO_NO_UNITS))).size:
        entry, name = targets.entries[targets.entry[idle[0]]], quoted(design.names[targets.variable[idle[0]]])
        advice = "Check that the limit has the variable's unit, and is meant for the `estimand`, which is the "
        advice += f"{design.estimands[targets.variable[idle[0]]]}."
        if entry.measure == "cv":
            advice = "Check that `mean` is per unit and not the stratum's total, and has the same unit as the spread."
        yield Notice("loose_target", f"A single unit would meet every target on {name}, such as the {entry}. {advice}")


def _shares_of_estimates(design: Design, targets: Targets) -> Iterator[Notice]:
    """±5% on an income is no margin of 0.05."""
    for position, entry in enumerate(targets.entries):
        if entry.measure == "margin_of_error" and entry.amount < 1:
            slight = (targets.entry == position) & (entry.amount < _TINY_CV * targets.level)
            if (rows := np.flatnonzero(slight & design.divided[targets.variable])).size:
                name, level = targets.describe(int(rows[0]), design), targets.level[rows[0]]
                message = f"The {entry} is in the unit of {name}, which is about {level:.6g}."
                yield Notice("unusual_value", f"{message} For a share of the estimate, give half of it as a `cv`.")
                return


def _proportional_sizes(design: Design, targets: Targets) -> Floats:
    """The sample that each target needs from the strata in which it varies, in proportion and with no fpc."""
    rows, population = targets.coefficients, design.population
    return ratio((rows @ ratio(1.0, population)) * ((rows > 0) @ population), targets.limit)


def _near_census(model: VarianceModel, targets: Targets, suspect: Bools) -> Iterator[Notice]:
    design = model.design
    everyone = np.maximum(np.minimum(design.units, _VAST_SAMPLE), design.lower) if design.unlimited else design.units
    nearly = design.lower + NEARLY_ALL * (everyone - design.lower)
    rows = np.flatnonzero(suspect & (variances(targets.coefficients, nearly, model.census) > targets.limit))
    if not rows.size:
        return
    # That even sample misses these targets, but one that favours the strata that vary most may be far smaller.
    own = sparse(targets.coefficients[rows])
    needs = shape.each_to_limit(own, targets.limit[rows], np.ones(len(nearly)), model.census, design.lower, everyone)
    owner = np.arange(len(rows)).repeat(np.diff(own.indptr))
    excess = np.bincount(owner, needs - nearly[own.indices], len(rows))
    if not (rows := rows[excess > 0]).size:
        return
    row = int(rows[0])
    entry = targets.entries[targets.entry[row]]
    advice = "A `cv` is a share: for 2%, write 0.02." if entry.measure == "cv" else ON_THE_TOTAL
    if design.proportions[targets.variable[row]] and entry.measure in _AMOUNTS and entry.amount >= 1:
        advice += " For 3 points, write 0.03."
    yield Notice(
        "near_census",
        f"The `{entry.measure}` of {entry.amount:g} for {targets.describe(row, design)} needs "
        f"{'a vast sample' if design.unlimited else 'nearly every unit'}. {advice}",
    )


def _too_spread(design: Design, targets: Targets) -> Iterator[Notice]:
    """Values of one sign have an sd of at most mean × √N, which one unit that holds the whole total reaches."""
    means = design.means
    most = means * (2 * design.population)
    beyond = design.unit_variance > np.multiply(most, means, out=most)
    if not beyond.any():
        return
    has_cv = np.zeros(len(means), bool)
    has_cv[targets.variable[np.array([entry.measure == "cv" for entry in targets.entries])[targets.entry]]] = True
    mostly = 2 * np.count_nonzero(beyond & (means > 0), axis=1) > np.count_nonzero(design.unit_variance > 0, axis=1)
    if (doubted := np.flatnonzero(has_cv & mostly & (means >= 0).all(axis=1))).size:
        yield Notice(
            "spread_too_large",
            f"In most strata, the spread of {listed([design.names[j] for j in doubted])} is more than values of one "
            "sign can have with that `mean`. Check that a variance is not given as `sd`, and that both have one unit. "
            "If the values do have both signs, a `standard_error` suits them better than a `cv`.",
        )
