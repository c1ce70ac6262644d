"""What the report of an allocation, an evaluation or a design shows."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.model.design import sorted_order
from strataplan.model.results import Allocation
from strataplan.schemas.answer import Document, Outcome
from strataplan.writers.report import assumptions, curves, cuts
from strataplan.writers.report.charts import Bar, bar_chart
from strataplan.writers.report.rows import FOLDED, Rows
from strataplan.writers.wording import estimate_name, figure, percent

_CHARTED = 20
_DOMAIN_TYPES, _VARIABLES = 6, 12
_MEASURES = {
    "cv": "CV",
    "variance": "Variance",
    "standard_error": "Standard error",
    "margin_of_error": "Margin of error",
}


def view(answer: Outcome) -> dict[str, Any]:
    document, exhibits, (found,) = answer.document, answer.exhibits, answer.allocations
    targets, others = _estimates(found, document)
    charted = [row for row in (targets.rows or others.rows)[:_CHARTED] if row["cv"] is not None]
    strata = _strata(found, document)
    here = {"This plan": vars(exhibits["here"])}
    return {
        "missed": bool(found.estimates.missed.any()),
        "about": exhibits["method"],
        "targets": targets,
        "others": others,
        "cv_chart": bar_chart(
            [Bar(estimate_name(e), e["cv"], e["target_cv"], e["met"] is False) for e in charted], percent
        ),
        "domains": dict(_by_domain(found)),
        "more_domains": max(len(found.request.design.domains) - _DOMAIN_TYPES, 0),
        "strata": strata,
        "has": {name for row in strata.rows for name, value in row.items() if value is not None},
        "variables": found.request.design.names[:_VARIABLES] if found.request.design.has_variables else [],
        "more_variables": max(len(found.request.design.names) - _VARIABLES, 0),
        "cut_charts": [*cuts.charts(exhibits["cuts"])] if "cuts" in exhibits else [],
        "cell_count": len(exhibits["cuts"].cell_names) if "cuts" in exhibits else 0,
        "count_chart": curves.by_strata_count(document),
        "drivers": _drivers(found, exhibits),
        "looser": exhibits["looser"],
        "gains": Rows.all([*document["details"].get("gains", ())]),
        "curve": curves.cost_curve([*map(vars, exhibits["curve"])], here, curves.common_target(found.estimates)),
        "assumptions": [*assumptions.of(answer)],
    }


def strain(found: Allocation) -> Floats:
    """Each estimate's standard error over its limit; NaN without one."""
    estimates = found.estimates
    squared = ratio(estimates.variance, estimates.target_variance)
    return np.where(np.isnan(estimates.target_variance), np.nan, np.sqrt(np.where(np.isnan(squared), np.inf, squared)))


def _estimates(found: Allocation, document: Document) -> tuple[Rows, Rows]:
    """Those with a target, the nearest to or furthest past its limit first; and the others, by their CVs."""
    ratios, request = strain(found), found.request
    judged, free = np.flatnonzero(~np.isnan(ratios)), np.flatnonzero(np.isnan(ratios))
    others = Rows.of(document["estimates"], free[np.argsort(-np.nan_to_num(found.estimates.cv[free]), kind="stable")])
    order = np.argsort(-ratios[judged], kind="stable")
    targets = Rows.of(document["estimates"], judged[order])
    # Estimates with a target come in the order of the request's targets.
    for row, target, share in zip(targets.rows, order.tolist(), ratios[judged[order]].tolist(), strict=False):
        entry = request.precision.entries[request.precision.entry[target]]
        show = percent if entry.measure == "cv" else figure
        level = f" at {percent(entry.confidence)}" if entry.measure == "margin_of_error" else ""
        reached = entry.amount * (share**2 if entry.measure == "variance" else share)
        row.update(measure=_MEASURES[entry.measure] + level, limit=show(entry.amount), reached=show(reached))
    return targets, others


def _by_domain(found: Allocation) -> Iterator[tuple[str, Rows]]:
    design, sizes = found.request.design, found.solution.sizes
    amounts = {
        "strata": np.ones(len(sizes)),
        "population": design.population,
        "sample": sizes,
        "respondents": sizes * design.response_rate,
    }
    for name, labels in [*design.domains.items()][:_DOMAIN_TYPES]:
        values, order = [*labels.values, "(none)"], sorted_order(labels.values)
        codes = np.where(labels.codes < 0, len(order), labels.codes)
        sums = {what: np.bincount(codes, own, len(values)).tolist() for what, own in amounts.items()}
        present = [at for at in (*order, len(order)) if sums["strata"][at]]
        rows = [{"value": values[at], **{what: own[at] for what, own in sums.items()}} for at in present[:FOLDED]]
        yield name, Rows(rows, len(present))


def _strata(found: Allocation, document: Document) -> Rows:
    design = found.request.design
    strata = Rows.of(document["strata"], np.arange(len(design.ids)))
    effects = np.broadcast_to(design.design_effect, (len(design.design_effect), len(design.ids)))
    icc = design.cluster_fields.correlation[:_VARIABLES]
    for h, row in enumerate(strata.rows):
        least, most = float(effects[:, h].min()), float(effects[:, h].max())
        row.update(
            rule=_rule_in_words(row["rule"]) if "rule" in row else None,
            response_rate=float(design.response_rate[h]),
            design_effect=figure(least) + f" to {figure(most)}" * (most > least),
            icc=icc[:, h].tolist(),
            mean=design.means[:_VARIABLES, h].tolist(),
            sd=np.sqrt(design.unit_variance[:_VARIABLES, h]).tolist(),
        )
    return strata


def _rule_in_words(rule: Mapping[str, Mapping[str, Any]]) -> str:
    def words(column: str, condition: Mapping[str, Any]) -> str:
        if condition.get("missing") or condition.get("is", "") is None:
            return f"{column} is missing"
        if "is" in condition:
            return f"{column} is {condition['is']}"
        ends = [f"{name.replace('_', ' ')} {condition[name]:,.15g}" for name in ("above", "up_to") if name in condition]
        return f"{column} {', '.join(ends)}" if ends else ""

    return "; ".join(filter(None, (words(*item) for item in rule.items()))) or "every unit"


def _drivers(found: Allocation, exhibits: Mapping[str, Any]) -> Rows:
    rows = []
    for saving in exhibits["savings"][:FOLDED]:
        targets, at = found.request.precision, saving.row
        which = {
            "variable": found.request.design.names[targets.variable[at]],
            "domain": targets.domain[at],
            "value": targets.value[at],
        }
        rows.append(which | vars(saving) | {"share": saving.amount / found.cost if found.cost else math.nan})
    return Rows(rows, len(exhibits["savings"]))
