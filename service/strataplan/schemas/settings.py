"""What a saved plan keeps of its request, so that later operations mean by it what its author did."""

from collections.abc import Mapping
from typing import Any

from strataplan.frames.rules import as_json
from strataplan.model.request import Options, Request
from strataplan.schemas.answer import Document

# The options that say what the strata mean. The others say how one method was to search.
_OPTIONS = ("min_per_stratum", "min_respondents", "take_all_up_to", "fpc", "sd_divisor", "estimand")
# With the settings beside it, these are what `verify` takes. A history's records are never saved, nor is a seed.
_OF_FRAME = ("id", "domains", "residuals", "estimator", "cost", "response_rate", "clusters", "predictors", "assurance")


def of_table(loaded: Mapping[str, Any], request: Request, variables: list[Document] | None = None) -> Document:
    """`variables` are as a table of strata takes them; by default, the request's own."""
    options = {name: getattr(request.options, name) for name in _OPTIONS}
    variables = loaded.get("variables", []) if variables is None else variables
    saved = {
        "options": {name: value for name, value in options.items() if value != getattr(Options, name)},
        "fixed_cost": loaded.get("fixed_cost"),
        "variables": variables if any(variable.keys() - {"name"} for variable in variables) else None,
        "precision": loaded.get("precision"),
    }
    return {name: value for name, value in saved.items() if value}


def of_design(loaded: Mapping[str, Any], request: Request) -> Document:
    frame = {name: loaded[name] for name in _OF_FRAME if name in loaded}
    frame["variables"] = [
        variable | {"where": as_json(variable["where"])} if "where" in variable else variable
        for variable in loaded.get("variables", ())
    ]
    # Those beside `frame` hold what was assumed of these strata too.
    frame["options"] = {name: value for name, value in loaded.get("options", {}).items() if name in _OPTIONS}
    kept = {name: value for name, value in frame.items() if value or name == "predictors"}
    return of_table(loaded, request, table_variables(request)) | {"frame": kept}


def table_variables(request: Request) -> list[Document]:
    design = request.design
    traits = zip(design.names, design.estimands, design.weights.tolist(), strict=True) if design.has_variables else ()
    return [
        {"name": name}
        | ({} if estimand == request.options.estimand else {"estimand": estimand.value})
        | ({} if weight == 1 else {"weight": weight})
        for name, estimand, weight in traits
    ]
