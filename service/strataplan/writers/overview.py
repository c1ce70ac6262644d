"""An answer at a glance, for a terminal or a notebook: a few columns of its main tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.schemas.answer import Document, Outcome
from strataplan.writers.tables import Sheet, plain, table
from strataplan.writers.wording import estimate_name, figure, percent, shares_of

_MOST_COLUMNS = 10
_FIRST_UNITS = 20
_HEADINGS = {
    "sample_size": "sample",
    "continuous_size": "continuous",
    "sampled_clusters": "clusters",
    "trace": "sum of variances",
    "certain_clusters": "certain",
    "simulated_standard_error": "simulated",
    "cv": "CV",
    "uncalibrated_cv": "uncalibrated CV",
    "target_cv": "target CV",
    "mean_cv": "mean CV",
    "max_cv": "largest CV",
}
_OF_STRATA = (
    "population",
    "relative_size",
    "sampled_clusters",
    "certain_clusters",
    "take",
    "sample_size",
    "continuous_size",
    "cost",
    "bound",
)
_OF_ESTIMATES = (
    "standard_error",
    "simulated_standard_error",
    "margin_of_error",
    "target_margin",
    "cv",
    "target_cv",
    "met",
    "uncalibrated_cv",
    "clustering_effect",
)


@dataclass(frozen=True)
class Glance:
    headings: list[str]
    rows: list[list[str]]
    note: str = ""  # of what is left out


def blocks(answer: Outcome, most_rows: int | None = None) -> Iterator[Glance]:
    document = answer.document
    if answer.kind in ("allocation", "evaluation", "design", "verification"):
        strata, estimates = (dict(Sheet.of(document[name]).columns) for name in ("strata", "estimates"))
        # Only the sizes of a simple draw are rounded from continuous ones.
        if answer.kind == "verification" or answer.allocations[0].solution.scheme is not None:
            del strata["continuous_size"]
        if not any(strata["bound"]):
            del strata["bound"]
        yield _glance(Sheet([("stratum", strata["id"]), *_only(strata, _OF_STRATA)]), most_rows)
        has_margins = any("margin_of_error" in entry for entry in answer.loaded.get("precision", ()))
        if has_margins:
            estimates |= _limits_as_given(answer)
        elif not shares_of(answer):
            del estimates["margin_of_error"]
        if all(cv is None for cv in plain(estimates["target_cv"])):
            del estimates["target_cv"]
        if names := [*map(estimate_name, document["estimates"])]:
            yield _glance(Sheet([("estimate", names), *_only(estimates, _OF_ESTIMATES)]), most_rows)
    elif answer.kind == "sample":
        yield _glance(Sheet.of(document["strata"]), most_rows)
        yield _glance(Sheet.of(document["sample"]), _FIRST_UNITS)
    else:
        main = table(answer, None)
        yield _glance(
            Sheet([column for column in main.columns if any(cell is not None for cell in column[1])]), most_rows
        )


def _limits_as_given(answer: Outcome) -> Document:
    """A limit on a margin is shown as one, and not as the CV that it comes to."""
    (allocation,), cvs = answer.allocations, plain(answer.document["estimates"].columns["target_cv"])
    targets = allocation.request.precision
    margins: list[float | None] = [None] * len(cvs)
    # Estimates with a target come in the order of the request's targets.
    for row, at in zip(np.flatnonzero(~np.isnan(allocation.estimates.target_variance)), targets.entry, strict=True):
        if targets.entries[at].measure == "margin_of_error":
            margins[row] = targets.entries[at].amount
    return {
        "target_margin": margins,
        "target_cv": [cv if margin is None else None for cv, margin in zip(cvs, margins, strict=True)],
    }


def _only(columns: Document, fields: tuple[str, ...]) -> list[tuple[str, Any]]:
    return [(field, columns[field]) for field in fields if field in columns]


def _glance(sheet: Sheet, most_rows: int | None) -> Glance:
    shown = Sheet(sheet.columns[:_MOST_COLUMNS])
    styles = [_style(heading) for heading in shown.headings]
    rows = [[style(cell) for style, cell in zip(styles, row, strict=True)] for row in shown.rows(most_rows)]
    hidden = {"rows": len(sheet) - len(rows), "columns": len(sheet.columns) - len(shown.columns)}
    note = " and ".join(f"{count:,} more {what}" for what, count in hidden.items() if count)
    headings = [_HEADINGS.get(heading, heading.replace("_", " ")) for heading in shown.headings]
    return Glance(headings, rows, note and f"Save the answer to see {note}.")


def _style(heading: str) -> Callable[[Any], str]:
    if heading in ("bound", "problem"):
        return lambda text: text or ""
    return percent if heading in ("cv", "target_cv", "uncalibrated_cv", "mean_cv", "max_cv") else figure
