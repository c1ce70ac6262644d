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
_RESULTS = {*StratumResultSchema().fields, "rule", "scheme"}
_DAMAGED = "must hold the plan's settings once, as they were saved. Restore them, or delete the"
_ON_FRAMES = ("sample", "verification")


def settings(table: Table, request: Mapping[str, Any], purpose: Purpose) -> dict[str, Any]:
    """The fields that a saved plan's own request had, where this request does not say otherwise."""
    column = next((own.column for own in table.names if key(own.name) == SETTINGS_COLUMN), None)
    if column is None:
        return _supplied({}, table.source, request, purpose) if "continuous_size" in table.keys else {}
    cells = {text: at for at, text in enumerate(table.columns[column].text.to_pylist()) if text.strip()}
    try:
        (saved,) = map(orjson.loads, cells)
        supplied = _supplied(saved, table.source, request, purpose)
    except (ValueError, TypeError, AttributeError):
        # A draw needs none of them but the column of ids, and warns if it has none.
        if purpose.kind == "sample":
            return {}
        raise Invalid(
            table.fault(f"This column {_DAMAGED} column.", max(cells.values(), default=None), column)
        ) from None
    if supplied:
        table.read_as[column] = SETTINGS_COLUMN
    return supplied


def _supplied(saved: Any, source: Source, request: Mapping[str, Any], purpose: Purpose) -> dict[str, Any]:
    frame, names = dict(saved.get("frame", {})), ["fixed_cost", "variables", "options"]
    if purpose.kind == "sample":
        return {"id": frame["id"]} if "id" in frame and not (request.get("id") or request.get("within")) else {}
    if purpose.kind in ("evaluation", "verification") and not purpose.has_targets:
        names.append("precision")
    lost = [f"`{name}`" for name in saved.get("left_out", ()) if name in names and request.get(name) is None]
    if lost:
        source.warn("settings_not_saved", f"the plan's {' and '.join(lost)} did not fit in it. Give them again.")
    supplied = {name: saved[name] for name in names if name in saved}
    if purpose.kind == "verification":
        supplied = _for_frame(supplied, frame, source, request)
    elif "estimator" in frame:
        message = "its spreads are those left after calibration. They need calibrated weights, and whole domains."
        source.warn("calibration_assumed", message)
    options, stated = dict(supplied.pop("options", {})), request.get("options") or {}
    supplied = {name: value for name, value in supplied.items() if request.get(name) is None}
    if purpose.kind != "verification" and "variables" in saved and (given := request.get("variables")):
        supplied["variables"] = _with_estimands(given if type(given) is list else [given], saved["variables"])
    return supplied | ({"options": options | stated} if type(stated) is dict else {})


def _with_estimands(given: list[Any], saved: Any) -> list[Any]:
    """To name a variable again does not turn its mean or ratio into a total."""
    kept = {own.get("name"): {"estimand": own["estimand"]} for own in mentions.objects(saved) if "estimand" in own}
    entries = ({"name": entry} if type(entry) is str else entry for entry in given)
    return [kept.get(str(own.get("name")), {}) | own if type(own) is dict else own for own in entries]


def _for_frame(supplied: dict[str, Any], frame: dict[str, Any], source: Source, request: Mapping[str, Any]) -> Any:
    if not frame:
        message = "the plan does not say what it was designed with. Give any `response_rate`, `residuals` and `cost`."
        source.warn("settings_not_saved", message)
        return {name: value for name, value in supplied.items() if name != "variables"}
    supplied = {name: value for name, value in (supplied | frame).items() if name != "id"}
    if names := mentions.variable_names(request):
        # Other variables leave behind what was said of the design's.
        columns = {*names, *(own.get(part) for own in mentions.objects(request["variables"]) for part in ("of", "per"))}
        residuals = {name: value for name, value in supplied.get("residuals", {}).items() if name in columns}
        precision = [entry for entry in supplied.get("precision", ()) if entry.get("variable", names[0]) in names]
        supplied |= {"residuals": residuals, "precision": precision or None}
    return supplied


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
    if purpose.kind == "sample" and request.get("within") and "sample" in document:
        return {"strata": [*mentions.objects(document["sample"]), *mentions.objects(document.get("reserves"))]}
    try:
        supplied = _supplied(document.get("settings", {}), source, request, purpose)
    except (ValueError, TypeError, AttributeError):
        raise Invalid(source.fault(f"`settings` {_DAMAGED} field.")) from None
    if purpose.kind in _ON_FRAMES:
        named = purpose.kind == "verification" and request.get("variables") is None
        return ({"variables": document.get("variables")} if named else {}) | supplied | {"strata": strata}
    if "variables" not in document:
        message = "An allocation's JSON has its sizes, but not the strata's means and spreads."
        raise Invalid(source.fault(f"{message} Save it as CSV, xlsx or Parquet, which do, and give that file."))
    if "method" in document:
        if "settings" not in document:
            source.warn("settings_not_saved", "this design has no options, fixed cost or targets. Give any again.")
        strata = [stratum | {"cost": stratum.get("unit_cost")} for stratum in strata]
    present = _INPUTS & set().union(*strata)
    unwanted = purpose.unwanted(present)
    purpose.warn_of(unwanted, source)
    kept = [{name: stratum[name] for name in stratum.keys() & (present - set(unwanted))} for stratum in strata]
    return supplied | {"strata": kept, "variables": _variables(source, document["variables"], {**request, **supplied})}


def _variables(source: Source, own: Any, request: Mapping[str, Any]) -> Any:
    """The request may say more of the variables, in any order."""
    names, stated = mentions.variable_names({"variables": own}), mentions.variable_names(request)
    if not stated:
        return own
    if sorted(stated) != sorted(names):
        raise Invalid(source.fault(f"`variables` must name exactly the answer's variables: {listed(names)}."))
    given = request["variables"]
    return [given[stated.index(name)] for name in names] if type(given) is list else given
