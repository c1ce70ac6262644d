"""A loaded request document, as the model's Request."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from strataplan.model.arrays import Bools, Floats
from strataplan.model.design import Design, Labels, size_bounds
from strataplan.model.errors import Fault, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.model.request import Options, Request
from strataplan.model.targets import MEASURES, Precision, resolve
from strataplan.model.variance import VarianceModel
from strataplan.schemas import ranges
from strataplan.schemas.base import Columns
from strataplan.schemas.parameters import PARAMETERS
from strataplan.schemas.spreads import MATRICES, StrataColumns, variable_count


def build_request(loaded: Mapping[str, Any], limits: Limits) -> Request:
    options = Options(**loaded.get("options", {}))
    design = _design(loaded["strata"], loaded.get("variables", ()), loaded.get("fixed_cost", 0.0), options, limits)
    model = VarianceModel.of(design)
    targets = resolve([*map(_precision, loaded["precision"])], model, limits) if "precision" in loaded else None
    parameters = {name: value for name, value in loaded.items() if name in PARAMETERS}
    return Request(model, loaded.get("sample_size"), loaded.get("budget"), targets, options, parameters)


def _precision(entry: Mapping[str, Any]) -> Precision:
    measure = next(name for name in MEASURES if name in entry)
    return Precision(measure, entry[measure], **{name: value for name, value in entry.items() if name != measure})


def _design(
    table: Columns, variables: Sequence[Mapping[str, Any]], fixed_cost: float, options: Options, limits: Limits
) -> Design:
    given = table.given
    spoken_of = len(variables) or variable_count(given)
    count = spoken_of or 1
    domain_names = list(dict.fromkeys(name for labels in given.get("domains", ()) for name in labels or ()))
    limits.check("max_variables", count, "/variables")
    limits.check(
        "max_cells",
        table.count * max(count * (1 + count * bool(given.keys() & MATRICES)), len(domain_names)),
        "/strata",
    )

    columns = StrataColumns(given, table.count, count)
    ids = [id_ or str(position) for position, id_ in enumerate(given.get("id", [None] * table.count), 1)]
    names = [variable.get("name", f"y{j}") for j, variable in enumerate(variables or [{}] * count, 1)]
    columns.add(_duplicates(ids, "/strata/{}/id"))
    columns.add(_duplicates(names, "/variables/{}/name"))
    traits = [(v.get("weight", 1), v.get("total", np.nan), v.get("unit_cv", np.nan)) for v in variables]
    weights, totals, unit_cv = np.array(traits or [(1, np.nan, np.nan)] * count, float).T
    population: Floats = given["population"]
    lower, upper, take_all = _bounds(columns, population, options)
    means, variances, correlation = columns.means_and_variances(unit_cv)
    if not population.all():
        means[:, population == 0] = variances[:, population == 0] = 0
    design = Design(
        ids=ids,
        population=population,
        unit_cost=columns.unit_cost(),
        lower=lower,
        upper=upper,
        response_rate=columns.numbers("response_rate", 1.0),
        corrected=take_all | options.fpc,
        divisor_n=columns.given("proportion") | (options.sd_divisor == "N"),
        names=names,
        weights=weights,
        known_totals=totals,
        means=means,
        unit_variance=variances,
        design_effect=columns.design_effect(),
        correlation=correlation,
        domains={name: Labels.of([(labels or {}).get(name) for labels in given["domains"]]) for name in domain_names},
        groups=Labels.of(given["group"]) if "group" in given else None,
        fixed_cost=fixed_cost,
        estimates_means=options.estimand == "mean",
        has_variables=spoken_of > 0,
    )
    refuse(columns.faults)
    return design


def _bounds(columns: StrataColumns, population: Floats, options: Options) -> tuple[Floats, Floats, Bools]:
    least, most = columns.numbers("min", np.nan), columns.numbers("max", np.nan)
    take_all = population <= options.take_all_up_to
    if "take_all" in columns.columns:
        take_all |= np.array(columns.columns["take_all"], bool)
    if "max" in columns.columns:
        columns.flag(least > most, "min", "Must not be above `max`.")
        columns.flag(take_all & (most < population), "max", "Is below the population of a take-all stratum.")
    if population.sum() > ranges.COUNT.most:
        columns.add([Fault("/strata", f"The populations must add up to at most {ranges.COUNT.most:g}.")])
    return *size_bounds(population, least, most, take_all, options.min_per_stratum), take_all


def _duplicates(names: list[str], where: str) -> Iterator[Fault]:
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for position, name in enumerate(names):
            if first.setdefault(name, position) != position:
                yield Fault(where.format(position), f"{quoted(name)} is used more than once.")
