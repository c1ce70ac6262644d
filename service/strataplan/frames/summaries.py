"""From unit records to a table of strata."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from strataplan.frames.assurance import Pilot
from strataplan.frames.clusters import clustering, doubts
from strataplan.frames.grouping import Cuts, bands, strata_of
from strataplan.frames.moments import missing_values, moments
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Invalid, listed, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.model.results import Notice


@dataclass(frozen=True)
class Grouping:
    """The columns that a summary uses, by what they are for, and how sure its spreads must be."""

    stratify_by: Sequence[str]
    variables: Sequence[str] = ()
    domains: Sequence[str] = ()
    cuts: Cuts = field(default_factory=dict)
    weight: str | None = None
    population: str | None = None
    cluster: str | None = None
    assurance: float | None = None


@dataclass(frozen=True)
class Summary:
    strata: list[dict[str, Any]]
    warnings: list[Notice]
    missing: dict[str, int]
    units_used: int


def summarise(units: Units, by: Grouping, covariance: bool, limits: Limits) -> Summary:
    everyone = strata_of(units, by.stratify_by, by.cuts, limits)
    placed = everyone.codes >= 0
    if not placed.any():
        raise Invalid(Fault("/stratify_by", "No unit has a value in every one of these columns."))
    kept = slice(None) if placed.all() else placed
    strata, variables = Labels(everyone.values, everyone.codes[kept]), len(by.variables)
    limits.check("max_cells", len(strata.values) * variables * (variables if covariance else 1), "/variables")
    values, weights = units.matrix(by.variables)[:, kept], None if by.weight is None else units.numbers[by.weight][kept]
    population = None if by.population is None else _populations(by.population, units.numbers[by.population], everyone)
    found = moments(values, strata, weights, covariance, population)
    stated, pilot_warnings = found, []
    if variables and (by.weight is not None or by.population is not None):
        pilot = Pilot.of(values, strata, weights, found)
        pilot_warnings = list(pilot.notices(by.assurance))
        stated = found if by.assurance is None else pilot.raised(by.assurance)
    rows = stated.rows(strata.values)
    labels = {**units.labels, **{name: bands(name, units.numbers[name], cuts) for name, cuts in by.cuts.items()}}
    for name in by.domains:
        for row, value in zip(rows, _domain_values(name, labels[name], strata, placed), strict=True):
            row.setdefault("domains", {})[name] = value

    missing = {name: int(np.isnan(units.numbers[name]).sum()) for name in by.variables}
    missing |= {name: int((column.codes < 0).sum()) for name, column in labels.items()}
    used = int(np.count_nonzero(placed))
    warnings = [*_gaps(missing, units.count - used, rows if variables else []), *pilot_warnings]
    if by.cluster is not None:
        ids = labels[by.cluster]
        clustered = clustering(values, strata, Labels(ids.values, ids.codes[kept]), weights, found)
        for row, clusters, icc in zip(rows, clustered.clusters.tolist(), clustered.icc.tolist(), strict=True):
            row.update(({"clusters": int(clusters)} if clusters else {}) | ({"icc": icc} if icc else {}))
        warnings += doubts(clustered, strata.values)
    return Summary(rows, warnings, missing, used)


def _populations(name: str, sizes: Floats, strata: Labels) -> Floats:
    """Each stratum's size, on which all its records that give one must agree."""
    units, count = np.flatnonzero((strata.codes >= 0) & ~np.isnan(sizes)), len(strata.values)
    within, first = strata.codes[units], np.full(count, -1)
    first[within[::-1]] = units[::-1]
    refuse(
        Fault("/population", f"No unit of stratum {quoted(strata.values[stratum])} has a value of {quoted(name)}.")
        for stratum in np.flatnonzero(first < 0)
    )
    population: Floats = sizes[first]
    records = np.bincount(strata.codes[strata.codes >= 0])
    strays = units[sizes[units] != population[within]]
    refuse(
        Fault(
            pointer("units", unit, name),
            f"Stratum {quoted(strata.values[stratum])} has both {population[stratum]:.0f} and {sizes[unit]:.0f} units. "
            "This column must hold the size of the whole stratum; for what each record stands for, use `weight`.",
        )
        for stratum, at in zip(*np.unique(strata.codes[strays], return_index=True), strict=True)
        for unit in [strays[at]]
    )
    refuse(
        Fault(
            pointer("units", first[stratum], name),
            f"Stratum {quoted(strata.values[stratum])} has {records[stratum]} records, more than its "
            f"{population[stratum]:.0f} units.",
        )
        for stratum in np.flatnonzero(population < records)
    )
    return population


def _domain_values(name: str, domain: Labels, strata: Labels, placed: Bools) -> list[str]:
    units = np.flatnonzero(placed)
    labelled = domain.codes[units] >= 0
    codes, within = domain.codes[units][labelled], strata.codes[labelled]
    value = np.full(len(strata.values), -1)
    value[within[::-1]] = codes[::-1]
    strays = np.flatnonzero(codes != value[within])
    refuse(
        Fault(
            pointer("units", units[labelled][unit], name),
            f"Stratum {quoted(strata.values[within[unit]])} lies in both "
            f"{quoted(domain.values[value[within[unit]]])} and {quoted(domain.values[codes[unit]])}. "
            f"Add {quoted(name)} to `stratify_by`.",
        )
        for unit in strays[np.unique(within[strays], return_index=True)[1]]
    )
    refuse(
        Fault("/domains", f"No unit of stratum {quoted(strata.values[stratum])} has a value of {quoted(name)}.")
        for stratum in np.flatnonzero(value < 0)
    )
    return [domain.values[code] for code in value.tolist()]


def _gaps(missing: Mapping[str, int], unplaced: int, rows: list[dict[str, Any]]) -> Iterator[Notice]:
    yield from missing_values(missing.items())
    if unplaced:
        yield Notice("units_left_out", f"Units with no stratum are in no population: {unplaced}.")
    if ids := [row["id"] for row in rows if "mean" not in row or not row.keys() & {"sd", "covariance"}]:
        advice = "Merge them with others, fill the gap in, or give the variables a `unit_cv`."
        yield Notice(
            "too_few_values", f"These strata have too few values for a mean or a spread: {listed(ids)}. {advice}"
        )
