"""What the report of a comparison shows."""

from typing import Any

import numpy as np

from strataplan.schemas.answer import Outcome
from strataplan.writers.report.charts import Bar, bar_chart
from strataplan.writers.report.excerpt import FOLDED, Excerpt
from strataplan.writers.report.precision import strain
from strataplan.writers.tables import table
from strataplan.writers.wording import figure, percent


def view(answer: Outcome) -> dict[str, Any]:
    document, allocations = answer.document, answer.allocations
    solved = [row for row in document["summary"] if row["cost"] is not None]
    results = [result for result in document["results"] if "strata" in result]
    measure = "max_cv" if any(np.isfinite(row["max_cv"]) for row in solved) else "trace"
    measured = [row for row in solved if np.isfinite(row[measure])]
    # Targets first, the one that some method comes nearest to or furthest past on top.
    worst = np.fmax.reduce([*map(strain, allocations)]) if allocations else np.zeros(0)
    order = np.argsort(-np.nan_to_num(worst, nan=-1), kind="stable")
    by_method = [Excerpt.of(result["estimates"], order).rows for result in results]
    sizes = table(answer, "strata")
    return {
        "missed": all(row["targets_missed"] for row in solved),
        "measure": measure,
        "methods": Excerpt.all([*zip(document["summary"], document["results"], strict=True)]),
        "names": [result["method"] for result in results],
        "sizes": Excerpt([*sizes.rows(FOLDED)], len(sizes)),
        "by_estimate": Excerpt([*zip(*by_method, strict=True)], len(order)),
        "cost_chart": bar_chart(
            [Bar(row["method"], row["cost"], alert=row["targets_missed"] > 0) for row in solved], figure
        ),
        "precision_chart": bar_chart(
            [Bar(row["method"], row[measure], alert=row["targets_missed"] > 0) for row in measured],
            percent if measure == "max_cv" else figure,
        ),
    }
