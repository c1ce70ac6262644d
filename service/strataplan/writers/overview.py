"""An answer at a glance, for a terminal or a notebook: a few columns of its main tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from strataplan.model.targets import DEFAULT_CONFIDENCE, Precision
from strataplan.schemas.answer import Document, Outcome
from strataplan.writers.tables import Sheet, table
from strataplan.writers.wording import estimate_name, figure, percent

_MOST_COLUMNS = 10
_FIRST_UNITS = 20
_HEADINGS = {
    "sample_size": "sample",
    "continuous_size": "continuous",
    "sampled_clusters": "clusters",
    "trace": "sum of variances",
    "cv": "CV",
    "target_cv": "target CV",
    "mean_cv": "mean CV",
    "max_cv": "largest CV",
}
_OF_STRATA = (
    "population",
    "relative_size",
    "sampled_clusters",
    "take",
    "sample_size",
    "continuous_size",
    "cost",
    "bound",
)
_OF_ESTIMATES = ("standard_error", "margin_of_error", "cv", "target_cv", "met", "clustering_effect")


@dataclass(frozen=True)
class Block:
    headings: list[str]
    rows: list[list[str]]
    note: str = ""  # of what is left out


def blocks(answer: Outcome, most_rows: int | None = None) -> Iterator[Block]:
    document = answer.document
    if answer.kind in ("allocation", "evaluation", "design"):
        strata, estimates = (dict(Sheet.of(document[name]).columns) for name in ("strata", "estimates"))
        yield _block(Sheet([("stratum", strata["id"]), *_only(strata, _OF_STRATA)]), most_rows)
        entries = answer.loaded.get("precision", ())
        levels = {own.get("confidence", DEFAULT_CONFIDENCE) for own in entries if "margin_of_error" in own}
        if len(levels) == 1:
            estimates["margin_of_error"] = (
                estimates["standard_error"] / Precision("margin_of_error", 1, *levels).standard_error
            )
        if names := [*map(estimate_name, document["estimates"])]:
            yield _block(Sheet([("estimate", names), *_only(estimates, _OF_ESTIMATES)]), most_rows)
    elif answer.kind == "sample":
        yield _block(Sheet.of(document["strata"]), most_rows)
        yield _block(Sheet.of(document["sample"]), _FIRST_UNITS)
    else:
        main = table(answer, None)
        yield _block(
            Sheet([column for column in main.columns if any(cell is not None for cell in column[1])]), most_rows
        )


def _only(columns: Document, fields: tuple[str, ...]) -> list[tuple[str, Any]]:
    return [(field, columns[field]) for field in fields if field in columns]


def _block(sheet: Sheet, most_rows: int | None) -> Block:
    shown = Sheet(sheet.columns[:_MOST_COLUMNS])
    styles = [_style(heading) for heading in shown.headings]
    rows = [[style(cell) for style, cell in zip(styles, row, strict=True)] for row in shown.rows(most_rows)]
    hidden = {"rows": len(sheet) - len(rows), "columns": len(sheet.columns) - len(shown.columns)}
    note = " and ".join(f"{count:,} more {what}" for what, count in hidden.items() if count)
    headings = [_HEADINGS.get(heading, heading.replace("_", " ")) for heading in shown.headings]
    return Block(headings, rows, note and f"Save the answer to see {note}.")


def _style(heading: str) -> Callable[[Any], str]:
    if heading in ("bound", "problem"):
        return lambda text: text or ""
    return percent if heading in ("cv", "target_cv", "mean_cv", "max_cv") else figure
