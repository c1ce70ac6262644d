"""Each learnt variable's records, against what its model expects of them."""

import numpy as np

from strataplan.frames.estimates.learning import Fit
from strataplan.model.arrays import Floats
from strataplan.model.errors import listed
from strataplan.schemas.answer import Document
from strataplan.writers.report.charts import HEIGHT, WIDTH, Chart, Scale, axes
from strataplan.writers.wording import figure, percent

_BAND_SDS = 2


def chart(fit: Fit, model: Document) -> Chart:
    x, y = Scale(fit.expected, 0, WIDTH), Scale(np.concatenate((fit.observed, fit.expected)), HEIGHT, 0)
    along, reach = fit.band_expected, _BAND_SDS * fit.band_sd
    if x.least == x.most:
        # One expected value for all: the records spread out in their order.
        places, across = np.linspace(0, WIDTH, len(fit.expected)), np.linspace(0, WIDTH, len(along))
        frame = axes((), y.ticks(), "The records", y.named(f"Observed {fit.variable}"))
    else:
        places, across = x(fit.expected), x(along)
        frame = axes(x.ticks(), y.ticks(), x.named(f"Expected {fit.variable}"), y.named(f"Observed {fit.variable}"))
    edge = _points(np.concatenate((across, across[::-1])), y(np.concatenate((along + reach, (along - reach)[::-1]))))
    return frame | {
        "records": _points(places, y(fit.observed)),
        "line": _points(across, y(along)),
        "band": [] if fit.yes_no else edge,
        "caption": _caption(fit, model),
    }


def _points(across: Floats, up: Floats) -> list[list[float]]:
    points: list[list[float]] = np.column_stack((across, up)).round(1).tolist()
    return points


def _caption(fit: Fit, model: Document) -> str:
    weights = f"weighted by {listed([model['weight']])}" if model["weight"] else "with equal weights"
    caption = f"The model of {listed([fit.variable])} is {model['form']}"
    caption += f" in {listed(model['predictors'])}" * bool(model["predictors"])
    caption += f", from {fit.records:,} records {weights}. It explains {percent(model['explained'])} of the variance."
    caption += f" {len(fit.observed):,} records are shown." * (len(fit.observed) < fit.records)
    caption += f" The band is {_BAND_SDS} residual standard deviations each way." * (not fit.yes_no)
    factor: float = model["assurance_factor"]
    return caption + f" For assurance, residual variances are multiplied by {figure(factor)}." * (factor > 1)
