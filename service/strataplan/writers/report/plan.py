"""What the report of an allocation, an evaluation or a design shows."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from strataplan.model.design import sorted_order
from strataplan.model.results import Allocation
from strataplan.schemas.answer import Document, Outcome
from strataplan.writers import basis
from strataplan.writers.report import assumptions, curves, cuts, fits, precision, rules
from strataplan.writers.report.excerpt import FOLDED, Excerpt
from strataplan.writers.wording import figure, shares_of

_DOMAIN_TYPES, _VARIABLES = 6, 12


def view(answer: Outcome) -> dict[str, Any]:
    document, exhibits, (allocation,) = answer.document, answer.exhibits, answer.allocations
    details, strata = document["details"], _strata(allocation, document)
    here = {"This plan": vars(exhibits["here"])}
    return precision.view(answer) | {
        "missed": bool(allocation.estimates.missed.any()),
        "is_simple": allocation.solution.scheme is None,
        "about": exhibits["method"],
        "rests_on": [*basis.in_full(details)] if "basis" in details else [],
        "fit_charts": [*map(fits.chart, exhibits.get("fits", ())[:_VARIABLES], details.get("models", ()))],
        "calibration": Excerpt.all(details.get("calibration", [])),
        "domains": dict(_by_domain(allocation)),
        "more_domains": max(len(allocation.request.design.domains) - _DOMAIN_TYPES, 0),
        "strata": strata,
        "has": {name for row in strata.rows for name, value in row.items() if value is not None},
        "variables": allocation.request.design.names[:_VARIABLES] if allocation.request.design.has_variables else [],
        "more_variables": max(len(allocation.request.design.names) - _VARIABLES, 0),
        "cut_charts": [*cuts.charts(exhibits["cuts"])] if "cuts" in exhibits else [],
        "cell_count": len(exhibits["cuts"].cell_names) if "cuts" in exhibits else 0,
        "count_chart": curves.by_strata_count(document),
        "drivers": _drivers(allocation, exhibits),
        "looser": exhibits["looser"],
        "gains": Excerpt.all([*details.get("gains", ())]),
        "curve": curves.cost_curve(
            [*map(vars, exhibits["curve"])], here, curves.common_limit(allocation, shares_of(answer))
        ),
        "assumptions": [*assumptions.of(answer)],
    }


def _by_domain(allocation: Allocation) -> Iterator[tuple[str, Excerpt]]:
    design, sizes = allocation.request.design, allocation.solution.sizes
    amounts = {
        "strata": np.ones(len(sizes)),
        "population": design.population,
        "sample": sizes,
        "respondents": sizes * design.response_rate,
    }
    for name, labels in [*design.domains.items()][:_DOMAIN_TYPES]:
        values, order = [*labels.values, "(none)"], sorted_order(labels.values)
        codes = np.where(labels.codes < 0, len(order), labels.codes)
        sums = {what: np.bincount(codes, amount, len(values)).tolist() for what, amount in amounts.items()}
        present = [at for at in (*order, len(order)) if sums["strata"][at]]
        rows = [{"value": values[at], **{what: sum_[at] for what, sum_ in sums.items()}} for at in present[:FOLDED]]
        yield name, Excerpt(rows, len(present))


def _strata(allocation: Allocation, document: Document) -> Excerpt:
    design = allocation.request.design
    strata = Excerpt.of(document["strata"], np.arange(len(design.ids)))
    effects = np.broadcast_to(design.design_effect, (len(design.design_effect), len(design.ids)))
    icc = design.cluster_fields.correlation[:_VARIABLES]
    for h, row in enumerate(strata.rows):
        least, most = float(effects[:, h].min()), float(effects[:, h].max())
        row.update(
            rule=rules.in_words(row["rule"]) or "every unit" if "rule" in row else None,
            response_rate=float(design.response_rate[h]),
            design_effect=figure(least) + f" to {figure(most)}" * (most > least),
            icc=icc[:, h].tolist(),
            mean=design.means[:_VARIABLES, h].tolist(),
            sd=np.sqrt(design.unit_variance[:_VARIABLES, h]).tolist(),
        )
    return strata


def _drivers(allocation: Allocation, exhibits: Mapping[str, Any]) -> Excerpt:
    rows = []
    for saving in exhibits["savings"][:FOLDED]:
        targets, at = allocation.request.precision, saving.row
        which = {
            "variable": allocation.request.design.names[targets.variable[at]],
            "domain": targets.domain[at],
            "value": targets.value[at],
        }
        rows.append(which | vars(saving) | {"share": saving.amount / allocation.cost if allocation.cost else math.nan})
    return Excerpt(rows, len(exhibits["savings"]))
