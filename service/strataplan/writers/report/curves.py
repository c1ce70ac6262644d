"""Precision against cost, and cost against the number of strata."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.model.results import Allocation
from strataplan.schemas.answer import Document
from strataplan.writers.report.charts import Chart, Dot, Show, Trace, brief, plot
from strataplan.writers.wording import percent

# Points this many times less precise than the one of interest would flatten the rest of the curve.
_SHOWN_UP_TO = 4


@dataclass(frozen=True)
class CommonLimit:
    """The one limit that all targets have, so that a curve can be drawn in its measure."""

    name: str
    amount: float
    show: Show = percent


def common_limit(allocation: Allocation, shares: Collection[str]) -> CommonLimit | None:
    estimates, targets = allocation.estimates, allocation.request.targets
    if targets is None:
        return None
    if all(entry.measure == "margin_of_error" for entry in targets.entries):
        names = {allocation.request.design.names[at] for at in set(targets.variable.tolist())}
        are_shares, (first, *_) = names <= set(shares), targets.entries
        is_one = all((entry.amount, entry.confidence) == (first.amount, first.confidence) for entry in targets.entries)
        name = "Largest margin of error" + ", in points" * are_shares
        show = (lambda share: brief(100 * share)) if are_shares else brief
        return CommonLimit(name, first.amount, show) if is_one and (are_shares or len(names) == 1) else None
    cvs = estimates.target_cv[~np.isnan(estimates.target_variance)]
    return cv_limit(float(cvs[0])) if cvs.size and np.allclose(cvs, cvs[0], rtol=1e-9, atol=0) else None


def cv_limit(cv: float | None) -> CommonLimit | None:
    return None if cv is None else CommonLimit("Largest CV with a target", cv)


def cost_curve(
    points: Sequence[Mapping[str, Any]], marked: Mapping[str, Mapping[str, Any]], limit: CommonLimit | None
) -> Chart | None:
    """With targets, the curve follows the estimate that is furthest from its own, so that one line is the target."""

    def traces(name: str, field: str, scale: float = 1) -> list[Trace]:
        marks = [Trace(label, _dots([point], field, scale), joined=False) for label, point in marked.items()]
        top = _SHOWN_UP_TO * max((dot.y for line in marks for dot in line.dots), default=0) or math.inf
        dots = _dots(points, field, scale)
        return [Trace(name, near if len(near := [dot for dot in dots if dot.y <= top]) > 1 else dots), *marks]

    if not points:
        return None
    if _dots(points, "worst_ratio"):
        limit = limit or CommonLimit("Worst standard error, as a share of its limit", 1.0)
        return plot(traces(limit.name, "worst_ratio", limit.amount), "Cost", limit.show, limit.amount)
    if largest := _dots(points, "max_cv"):
        worst, *marks = traces("Largest CV", "max_cv")
        mean = [dot for dot in _dots(points, "mean_cv") if dot.x >= worst.dots[0].x]
        return plot([worst, Trace("Mean CV", mean if mean != largest[-len(mean) :] else []), *marks], "Cost", percent)
    return plot(traces("Sum of variances", "trace"), "Cost", lambda value: f"{value:.3g}")


def by_strata_count(document: Document) -> Chart | None:
    rows, criterion = document["details"].get("by_strata_count", ()), document["diagnostics"]["criterion"] or "cost"
    field = "cost" if criterion == "cost" else "objective"
    dots = [Dot(row["strata_count"], row[field]) for row in rows if row[field] is not None]
    line = Trace(criterion.replace("_", " ").capitalize(), dots)
    return plot([line], "Most strata in a cell", brief, whole_x=True) if len(dots) > 1 else None


def _dots(points: Sequence[Mapping[str, Any]], field: str, scale: float = 1) -> list[Dot]:
    known = sorted((point["cost"], point[field]) for point in points if point.get(field) is not None)
    return [Dot(cost, value * scale) for cost, value in known if math.isfinite(value)]
