"""The service's own answers and tables, read back as the next request's input."""

from collections.abc import Mapping
from typing import Any

import orjson

from strataplan.model.errors import Invalid, listed
from strataplan.readers import json_text
from strataplan.readers.cells.text import key
from strataplan.readers.layout import mentions
from strataplan.readers.layout.table import Table
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import Source
from strataplan.schemas.design import EvaluatedStratumSchema
from strataplan.schemas.files import SETTINGS_COLUMN
from strataplan.schemas.responses.plans import StratumResultSchema

_INPUTS = EvaluatedStratumSchema().fields.keys()
_RESULTS = {*StratumResultSchema().fields, "rule"}


def settings(table: Table, request: Mapping[str, Any], purpose: Purpose) -> dict[str, Any]:
    """The fields that a saved plan's own request had, where this request does not say otherwise."""
    column = next((own.column for own in table.names if key(own.name) == SETTINGS_COLUMN), None)
    if column is None:
        return {}
    cells = {text: at for at, text in enumerate(table.columns[column].text.to_pylist()) if text.strip()}
    try:
        (found,) = map(orjson.loads, cells)
        options, left_out = dict(found.get("options", {})), [*map(str, found.get("left_out", ()))]
    except (ValueError, TypeError, AttributeError):
        message = (
            "This column must hold the plan's settings once, as they were saved. Restore them, or delete the column."
        )
        raise Invalid(table.fault(message, max(cells.values(), default=None), column)) from None
    table.read_as[column] = SETTINGS_COLUMN
    names = ("fixed_cost", "variables", *["precision"] * (purpose.kind == "evaluation" and not purpose.has_targets))
    names = tuple(name for name in names if request.get(name) is None)
    if lost := [f"`{name}`" for name in names if name in left_out]:
        table.source.warn("settings_not_saved", f"the plan's {' and '.join(lost)} did not fit in it. Give them again.")
    extra = {name: found[name] for name in names if name in found}
    stated = request.get("options") or {}
    return extra | ({"options": options | stated} if type(stated) is dict else {})


def results_in(table: Table) -> dict[int, str | None]:
    """The columns of a saved plan that only report, and so need no warning."""
    return {at: None for at, name in enumerate(table.keys) if name in _RESULTS}


def from_json(source: Source, document: Any, request: Mapping[str, Any], purpose: Purpose) -> dict[str, Any]:
    """The fields that a part in JSON fills: it is an array of records, or for `strata` a saved answer."""
    if type(document) is list:
        return {source.name: document}
    if source.name != "strata" or not json_text.is_answer(document):
        raise Invalid(source.fault("This JSON is neither an array of records nor, for `strata`, a saved answer."))
    if candidates := mentions.objects(document.get("candidates")):
        document = document | {"strata": candidates[0].get("strata")}
    if not (strata := mentions.objects(document.get("strata"))):
        raise Invalid(source.fault("This answer has no `strata`. Give a summary, an allocation or a design."))
    if purpose.kind == "sample":
        return {"strata": strata}
    if "variables" not in document:
        message = "An allocation's JSON has its sizes, but not the strata's means and spreads."
        raise Invalid(source.fault(f"{message} Save it as CSV, xlsx or Parquet, which do, and give that file."))
    if "method" in document:
        source.warn("settings_not_saved", "a design's JSON has no options, fixed cost or targets. Give any again.")
        strata = [stratum | {"cost": stratum.get("unit_cost")} for stratum in strata]
    present = _INPUTS & set().union(*strata)
    unwanted = purpose.unwanted(present)
    purpose.warn_of(unwanted, source)
    kept = [{name: stratum[name] for name in stratum.keys() & (present - set(unwanted))} for stratum in strata]
    return {"strata": kept, "variables": _variables(source, document["variables"], request)}


def _variables(source: Source, own: Any, request: Mapping[str, Any]) -> Any:
    """The request may say more of the variables, in any order."""
    names, stated = mentions.variable_names({"variables": own}), mentions.variable_names(request)
    if not stated:
        return own
    if sorted(stated) != sorted(names):
        raise Invalid(source.fault(f"`variables` must name exactly the answer's variables: {listed(names)}."))
    given = request["variables"]
    return [given[stated.index(name)] for name in names] if type(given) is list else given
