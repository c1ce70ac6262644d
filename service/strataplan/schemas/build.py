"""A loaded request document, as the model's Request."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.methods.registry import STRATUM_FIELDS
from strataplan.model.arrays import Bools, Floats
from strataplan.model.bounds import least_sizes, taken_whole
from strataplan.model.design import Design, Labels, available_units
from strataplan.model.errors import Fault, Invalid, Notice, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.model.request import Options, Request
from strataplan.model.targets import MEASURES, Precision
from strataplan.planning import doubts
from strataplan.planning.terms import Terms
from strataplan.schemas import ranges
from strataplan.schemas.base import Columns, repeats
from strataplan.schemas.clusters import cluster_faults, read_clusters
from strataplan.schemas.parameters import PARAMETERS
from strataplan.schemas.spreads import MATRICES, SPREADS, StrataColumns, present, variable_count


def build_request(loaded: Mapping[str, Any], limits: Limits) -> Request:
    design, terms = _design(loaded, terms_of(loaded, limits))
    return terms.request(design)


def terms_of(loaded: Mapping[str, Any], limits: Limits) -> Terms:
    return Terms(
        limits,
        Options(**loaded.get("options", {})),
        [*map(_precision, loaded.get("precision", ()))],
        loaded.get("sample_size"),
        loaded.get("budget"),
        loaded.get("fixed_cost", 0.0),
        {name: value for name, value in loaded.items() if name in PARAMETERS},
    )


def method_only_fields(table: Columns) -> dict[str, int]:
    """The fields given that only some methods read, each with the first stratum that has it."""
    givers = {name: present(table.given[name]) for name in STRATUM_FIELDS if name in table.given}
    return {name: int(given.argmax()) for name, given in givers.items() if given.any()}


def _precision(entry: Mapping[str, Any]) -> Precision:
    measure = next(name for name in MEASURES if name in entry)
    return Precision(measure, entry[measure], **{name: value for name, value in entry.items() if name != measure})


def _design(loaded: Mapping[str, Any], terms: Terms) -> tuple[Design, Terms]:
    """The terms gain what the strata settle."""
    table, variables, options, limits = loaded["strata"], loaded.get("variables", ()), terms.options, terms.limits
    given, of_scheme = table.given, [*_other_scheme(table.given.get("scheme", ()))]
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
    population, unlimited = _population(columns, options)
    response_rate = columns.numbers("response_rate", 1.0)
    lower, upper, take_all = _bounds(columns, available_units(population, unlimited), response_rate, options)
    means, variances, correlation = columns.means_and_variances(unit_cv)
    if not population.all():
        means[:, population == 0] = variances[:, population == 0] = 0
    proportions = np.full(count, _only_proportions(columns, unit_cv))
    stated = [own.get("estimand", loaded.get("options", {}).get("estimand")) for own in variables or [{}] * count]
    estimands, notices = doubts.estimands_of(names, stated, proportions, terms.precision)
    design = Design(
        ids=ids,
        population=population,
        unlimited=unlimited,
        unit_cost=columns.unit_cost(),
        lower=lower,
        upper=upper,
        take_all=take_all,
        response_rate=response_rate,
        corrected=take_all | (options.fpc and not unlimited),
        divisor_n=columns.given("proportion") | (options.sd_divisor == "N"),
        names=names,
        weights=weights,
        known_totals=totals,
        means=means,
        unit_variance=variances,
        proportions=proportions,
        estimands=estimands,
        denominators=columns.denominators(variances, estimands),
        design_effect=columns.design_effect(),
        correlation=correlation,
        domains={name: Labels.of([(labels or {}).get(name) for labels in given["domains"]]) for name in domain_names},
        groups=Labels.of(given["group"]) if "group" in given else None,
        shares=given.get("share"),
        clusters=read_clusters(columns),
        fixed_cost=terms.fixed_cost,
        has_variables=spoken_of > 0,
    )
    if "max" in given:
        most = columns.numbers("max", np.nan)
        crossed = columns.numbers("min", np.nan) > most
        columns.add(design.faults(crossed, "min", "has this above `max`, which is", most))
    if design.clusters is not None and not columns.faults:
        columns.add(cluster_faults(design, design.clusters))
    refuse(columns.faults)
    notices += doubts.about_unit_cvs(names, unit_cv) if variables else ()
    if proportions[0] and table.count > 1 and not unlimited and population.sum() == 100:
        advice = "If they are percentages, give them as `relative_size`; as they are, the survey has only 100 units."
        notices.append(Notice("unusual_value", f"The populations add up to exactly 100. {advice}"))
    options = replace(options, fpc=False) if unlimited else options
    return design, replace(terms, options=options, stratum_fields=method_only_fields(table), doubts=of_scheme + notices)


def _other_scheme(clustered: Sequence[bool | None]) -> Iterator[Notice]:
    advice = "Judge the plan, or other sizes, on its frame with `verify`."
    if any(clustered):
        raise Invalid(
            Fault("/strata", f"This plan draws clusters of unequal size, which a table cannot tell. {advice}")
        )
    if False in clustered:
        message = "This plan was made for a draw by size, but these figures are those of a simple random sample."
        yield Notice("other_scheme", f"{message} {advice}")


def _population(columns: StrataColumns, options: Options) -> tuple[Floats, bool]:
    """Each stratum's count or relative size, and whether they are relative sizes."""
    counted = columns.given("population")
    if "relative_size" not in columns.columns or not (relative := columns.given("relative_size")).any():
        columns.flag(~counted, "population", "Required.")
        population = columns.numbers("population", 1.0)
        if population.sum() > ranges.COUNT.most:
            columns.add([Fault("/strata", f"The populations must add up to at most {ranges.COUNT.most:g}.")])
        return population, False
    message = "Give every stratum a `population`, or else every stratum a `relative_size`."
    columns.flag(relative if counted.any() else ~relative, "relative_size", message)
    no_census = "Strata with a `relative_size` have unlimited units, so none can be taken in full."
    columns.flag(np.array(columns.columns.get("take_all", [False]), bool), "take_all", no_census)
    if options.take_all_up_to:
        columns.add([Fault("/options/take_all_up_to", no_census)])
    return columns.numbers("relative_size", 1.0), True


def _only_proportions(columns: StrataColumns, unit_cv: Floats) -> bool:
    if "proportion" not in columns.columns or any(columns.given(way).any() for way in SPREADS if way != "proportion"):
        return False
    return bool(columns.given("proportion").all() or np.isnan(unit_cv).all())


def _bounds(columns: StrataColumns, units: Floats, rate: Floats, options: Options) -> tuple[Floats, Floats, Bools]:
    given, upper = columns.columns, units
    take_all = taken_whole(options, units, np.array(given.get("take_all", False), bool))
    if "max" in given:
        columns.flag(take_all & (given["max"] < units), "max", "Is below the population of a take-all stratum.")
        upper = np.fmin(given["max"], units)
    return least_sizes(options, upper, rate, take_all, given.get("min")), upper, take_all


def _duplicates(names: list[str], where: str) -> Iterator[Fault]:
    return (Fault(where.format(at), f"{quoted(name)} is used more than once.") for at, name in repeats(names))
