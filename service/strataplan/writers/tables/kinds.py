"""Which tables each kind of answer has. The first is the main one; none is built until it is asked for."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from strataplan.model.errors import Fault, Invalid, quoted, suggestion
from strataplan.schemas.answer import Document, Outcome
from strataplan.schemas.records import Records
from strataplan.writers.tables import inputs
from strataplan.writers.tables.sample import drawn_units
from strataplan.writers.tables.sheet import Sheet

Tables: TypeAlias = dict[str, Callable[[], Sheet]]


def tables(answer: Outcome) -> Tables:
    """By the names that their lists have in the document."""
    warnings = partial(Sheet.of, all_warnings(answer.document), ("code", "message"))
    return _BY_KIND[answer.kind](answer) | {"warnings": warnings}


def table(answer: Outcome, name: str | None) -> Sheet:
    found = tables(answer)
    if name is not None and name not in found:
        hint = (
            " Add `selection` to draw it." if (answer.kind, name) == ("design", "sample") else suggestion(name, found)
        )
        raise Invalid(Fault("", f"This answer has no table {quoted(name)}, only {', '.join(found)}.{hint}"))
    return found[name or next(iter(found))]()


def all_warnings(document: Document) -> list[Document]:
    """A comparison's methods have warnings of their own. Its summary tells the missed targets."""
    shared: list[Document] = document["warnings"]
    return shared + [
        warning | {"message": f"{result['method']}: {warning['message']}"}
        for result in document.get("results", ())
        for warning in result.get("warnings", ())
        if warning not in shared and warning["code"] != "targets_missed"
    ]


def _facts(facts: dict[str, Any]) -> Sheet:
    return Sheet([("name", [*facts]), ("value", [*facts.values()])])


def _plan(answer: Outcome) -> Sheet:
    own = Sheet.of(answer.document["strata"])
    if answer.kind == "verification":
        return own
    if answer.kind == "design":
        columns = [*inputs.flattened(own.columns, answer.allocations[0].request.design.names)]
    else:
        columns = [*own.columns, *inputs.given(answer, own.headings)]
    return Sheet([*columns, *inputs.settings(answer)])


def _allocation(answer: Outcome) -> Tables:
    document, details = answer.document, answer.document["details"]
    facts = {"method": document["method"], **document["totals"], **document["diagnostics"]}
    facts |= {name: value for name, value in details.items() if not isinstance(value, list | dict | Records)}
    facts |= {"seed": document["seed"]} if "seed" in document else {}
    lists = [name for name in ("gains", "groups", "by_strata_count") if name in details]
    found: Tables = {
        "strata": partial(_plan, answer),
        "estimates": partial(Sheet.of, document["estimates"]),
        "diagnostics": partial(_facts, facts),
        **{name: partial(Sheet.of, details[name]) for name in lists},
        **_drawn(answer),
    }
    if "calibration" in details:
        found["calibration"] = partial(Sheet.of, [*map(_calibration_row, details["calibration"])])
    if "assignments" in document:
        units = document["assignments"]
        found["assignments"] = lambda: Sheet([("unit", np.arange(1, len(units) + 1)), ("stratum", units)])
    return found


def _calibration_row(group: Document) -> Document:
    domains = {f"domain_{name}": value for name, value in group["domains"].items()}
    return (
        domains | {"population": group["population"]} | {f"total_{name}": own for name, own in group["totals"].items()}
    )


def _drawn(answer: Outcome) -> Tables:
    names = [name for name in ("sample", "reserves") if name in answer.document]
    return {name: partial(drawn_units, answer, name) for name in names if name == "sample" or answer.document[name]}


def _sample(answer: Outcome) -> Tables:
    document = answer.document
    facts = {"seed": document["seed"], "sample_size": len(document["sample"])}
    return _drawn(answer) | {"strata": partial(Sheet.of, document["strata"]), "diagnostics": partial(_facts, facts)}


def _comparison(answer: Outcome) -> Tables:
    document, results = answer.document, answer.document["results"]
    summary = [
        {name: value for name, value in row.items() if name != "worst_ratio"}
        | {"problem": result.get("detail"), "worst_ratio": row["worst_ratio"]}
        for row, result in zip(document["summary"], results, strict=True)
    ]
    solved = [result for result in results if "strata" in result]
    sizes = [(result["method"], result["strata"].columns["sample_size"]) for result in solved]
    which = [(field, solved[0]["strata"].columns[field] if solved else []) for field in ("id", "population")]

    def estimates() -> Sheet:
        return Sheet.of([{"method": result["method"], **row} for result in solved for row in result["estimates"]])

    return {"summary": partial(Sheet.of, summary), "strata": partial(Sheet, which + sizes), "estimates": estimates}


def _frontier(answer: Outcome) -> Tables:
    found: Tables = {"points": partial(Sheet.of, answer.document["points"])}
    if least := answer.document["least_cost"]:
        found["least_cost"] = partial(_facts, least)
    return found


def _strata(strata: list[Document], variables: list[Document]) -> Sheet:
    return Sheet([*inputs.flattened(Sheet.of(strata).columns, [variable["name"] for variable in variables])])


def _summary(answer: Outcome) -> Tables:
    return {"strata": partial(_strata, answer.document["strata"], answer.document["variables"])}


def _preview(answer: Outcome) -> Tables:
    columns = [own | {"examples": " | ".join(own["examples"])} for own in answer.document["columns"]]
    return {"columns": partial(Sheet.of, columns)}


def _stratification(answer: Outcome) -> Tables:
    candidates = answer.document["candidates"]
    ranking = [found | {"cut_points": " ".join(map(repr, found["cut_points"] or ()))} for found in candidates]
    units = [(found["name"], found["assignments"]) for found in candidates]
    return {
        "candidates": partial(Sheet.of, ranking, ("rank", "name", "kind", "log_determinant", "cut_points")),
        "strata": partial(_strata, candidates[0]["strata"], answer.document["variables"]),
        "assignments": partial(Sheet, [("unit", np.arange(1, len(units[0][1]) + 1)), *units]),
    }


_BY_KIND: dict[str, Callable[[Outcome], Tables]] = {
    "allocation": _allocation,
    "evaluation": _allocation,
    "design": _allocation,
    "verification": _allocation,
    "sample": _sample,
    "comparison": _comparison,
    "frontier": _frontier,
    "summary": _summary,
    "preview": _preview,
    "stratification": _stratification,
}
