"""Doubts about the strata, the variables and a method's parameters."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from strataplan.model.arrays import Bools, Floats
from strataplan.model.design import Design
from strataplan.model.errors import Notice, listed, quoted

# A pilot's means can miss a known total by a third. Another unit, or a mean given as the total, misses it by more.
_TOTALS_DIFFER = 1.5
# Correlations lie below the first, and percentages above the second.
_USUAL_DESIGN_EFFECTS = (0.1, 50)
# A share that was divided by 100 once too often is at most this.
_LEAST_RESPONSE_RATE = 0.01
# A unit CV this large needs a variable that only one unit in 400 has.
_UNIT_CV_AS_PERCENT = 20


def about_unit_cvs(names: Sequence[str], unit_cv: Floats) -> Iterator[Notice]:
    if large := [names[j] for j in np.flatnonzero(unit_cv >= _UNIT_CV_AS_PERCENT).tolist()]:
        yield Notice("unusual_value", f"The `unit_cv` of {listed(large)} is very large. For 80%, write 0.8.")


def about_inputs(design: Design, parameters: Mapping[str, Any]) -> Iterator[Notice]:
    yield from _totals(design)
    effect, (least, most) = design.design_effect, _USUAL_DESIGN_EFFECTS
    if effect.min() <= least or effect.max() >= most:
        effect = np.broadcast_to(effect, (len(effect), len(design.ids)))
        advice = "It is a factor on the variance, such as 1.5: not a percentage, nor an intraclass correlation."
        yield _unusual(design, np.any((effect <= least) | (effect >= most), axis=0), "design_effect", advice)
    if design.response_rate.min() <= _LEAST_RESPONSE_RATE:
        advice = "It is the share that responds: for 80%, write 0.8."
        yield _unusual(design, design.response_rate <= _LEAST_RESPONSE_RATE, "response_rate", advice)
    if design.clusters is not None and (negative := np.any(design.clusters.correlation < 0, axis=0)).any():
        ids = listed([design.ids[stratum] for stratum in np.flatnonzero(negative)])
        advice = "That is often noise in a small pilot, and it favours few, large takes. To be safe, give 0."
        yield Notice("negative_icc", f"These strata have an `icc` below 0: {ids}. {advice}")
    if 0 < parameters.get("percentile", 0) <= 1:
        yield Notice("unusual_value", "`percentile` runs from 0 to 100. For the upper quartile, write 75.")


def _unusual(design: Design, chosen: Bools, field: str, advice: str) -> Notice:
    ids = [design.ids[stratum] for stratum in np.flatnonzero(chosen)]
    return Notice("unusual_value", f"These strata have an unusual `{field}`: {listed(ids)}. {advice}")


def _totals(design: Design) -> Iterator[Notice]:
    stated = np.flatnonzero(~np.isnan(design.known_totals))
    if not stated.size:
        return
    known, means = design.known_totals[stated], design.means[stated]
    # Parts of both signs can cancel, and then a small error in each is a large one in their sum.
    summed, parts = means @ design.population, np.abs(means) @ design.population
    far = np.flatnonzero(np.abs(known - summed) > (1 - 1 / _TOTALS_DIFFER) * np.maximum(np.abs(known), parts))
    if far.size:
        first, others = far[0], [design.names[j] for j in stated[far[1:]]]
        yield Notice(
            "total_mismatch",
            f"The `total` of {quoted(design.names[stated[first]])} is {known[first]:.6g}, but population × mean adds "
            f"up to {summed[first]:.6g}{f'; likewise for {listed(others)}' if others else ''}. CVs use `total`. Give "
            "it in the unit of `mean` and the spread, or leave it out.",
        )
