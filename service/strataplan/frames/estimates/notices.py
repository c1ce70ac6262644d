"""What a caller should know about the values that a plan's precision rests on."""

from collections.abc import Iterator

import numpy as np

from strataplan.frames.estimates.survey import Survey
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.moments import missing_values
from strataplan.frames.units import Units
from strataplan.methods.steps.notices import about_strata
from strataplan.model.errors import Notice, quoted
from strataplan.model.results import Allocation

# No value moves by this many times itself; and an sd below 1 that is this share of a usual value was meant as a share.
_LIKE_PERCENT, _NEXT_TO_NOTHING = 3, 0.02


def notices(table: Tabulation, allocation: Allocation, units: Units) -> Iterator[Notice]:
    survey = table.survey
    yield from survey.doubts
    yield from survey.learnt.warnings if survey.learnt else ()
    yield from _odd_residuals(survey, units)
    yield from missing_values(zip(survey.names, np.isnan(survey.expected.values).sum(axis=1).tolist(), strict=True))
    yield from about_strata(
        allocation.request,
        np.any(table.borrowed, axis=0),
        "borrowed_spread",
        "have too few values of a variable for a mean or a spread",
        "They take those of their cell, or else of the whole frame.",
    )


def _odd_residuals(survey: Survey, units: Units) -> Iterator[Notice]:
    for name, residual in survey.measures.residuals.items():
        if not (sd := residual.sd):
            continue
        if residual.power >= 1 and sd >= _LIKE_PERCENT:
            advice = f"is {sd:.0%} of each value. For {sd:g}%, write {sd / 100:g}."
        elif not residual.power and sd < min(1, _NEXT_TO_NOTHING * np.nanmean(np.abs(units.numbers[name]))):
            advice = f"is in its own unit, and next to nothing. For {sd:.0%} of each value, give it a `power` of 1."
        else:
            continue
        yield Notice("unusual_value", f"The `residuals.sd` of {quoted(name)} {advice}")
