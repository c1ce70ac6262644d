"""A plan's estimates, each in the measure that its target was given in."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.model.results import Allocation
from strataplan.schemas.answer import Document, Outcome
from strataplan.writers.report.charts import Bar, Chart, bar_chart
from strataplan.writers.report.excerpt import Excerpt
from strataplan.writers.wording import estimate_name, figure, margin, percent, points, shares_of

_MOST_CHARTS, _MOST_BARS = 4, 20
_MEASURES = {
    "cv": "CV",
    "variance": "Variance",
    "standard_error": "Standard error",
    "margin_of_error": "Margin of error",
}


def view(answer: Outcome) -> dict[str, Any]:
    """Those with a target, the nearest to or furthest past its limit first; and the others, by their CVs."""
    (allocation,), estimates, shares = answer.allocations, answer.document["estimates"], shares_of(answer)
    ratios, request = strain(allocation), allocation.request
    judged, free = np.flatnonzero(~np.isnan(ratios)), np.flatnonzero(np.isnan(ratios))
    order = np.argsort(-ratios[judged], kind="stable")
    targets = Excerpt.of(estimates, judged[order])
    others = Excerpt.of(estimates, free[np.argsort(-np.nan_to_num(allocation.estimates.cv[free]), kind="stable")])
    for row in (*targets.rows, *others.rows):
        is_share = row["variable"] in shares
        row.update(show=percent if is_share else figure, show_margin=points if is_share else margin)
    # Estimates with a target come in the order of the request's targets.
    for row, target, share in zip(targets.rows, order.tolist(), ratios[judged[order]].tolist(), strict=False):
        entry = request.precision.entries[request.precision.entry[target]]
        is_margin = entry.measure == "margin_of_error"
        row.update(
            measure=_MEASURES[entry.measure] + f" at {percent(entry.confidence)}" * is_margin,
            limit=entry.amount,
            reached=entry.amount * (share**2 if entry.measure == "variance" else share),
            show_measure=percent if entry.measure == "cv" else row["show_margin"] if is_margin else figure,
        )
    for row in others.rows:
        if row["show_margin"] is points:
            row.update(measure="Margin of error at 95%", reached=row["margin_of_error"], show_measure=points)
        else:
            row.update(measure="CV", reached=row["cv"], show_measure=percent)
    return {
        "targets": targets,
        "others": others,
        "simulated": Excerpt.of(estimates, np.arange(len(ratios) * ("simulated_standard_error" in estimates.columns))),
        "estimate_fields": set(estimates.columns),
        "precision_charts": [*islice(_charts(targets.rows or others.rows), _MOST_CHARTS)],
    }


def strain(allocation: Allocation) -> Floats:
    """Each estimate's standard error over its limit; NaN without one."""
    estimates = allocation.estimates
    squared = ratio(estimates.variance, estimates.target_variance)
    return np.where(np.isnan(estimates.target_variance), np.nan, np.sqrt(np.where(np.isnan(squared), np.inf, squared)))


def _charts(rows: list[Document]) -> Iterator[tuple[str, list[Chart]]]:
    """A chart holds one measure in one unit: CVs, the margins of shares, or else one variable's amounts."""
    groups: dict[tuple[str, Callable[[float], str], str], list[Bar]] = defaultdict(list)
    for row in rows:
        if row["reached"] is not None and np.isfinite(row["reached"]):
            unit = "" if row["show_measure"] in (percent, points) else row["variable"]
            bar = Bar(estimate_name(row), row["reached"], row.get("limit"), row["met"] is False)
            groups[row["measure"], row["show_measure"], unit].append(bar)
    for (measure, show, _), bars in groups.items():
        yield measure, bar_chart(bars[:_MOST_BARS], show)
