"""The units of clusters that have been drawn, with both stages' weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strataplan.frames.selection import Entries, Sample, Selection, analysis, doubts, numbers
from strataplan.frames.selection.picking import Picker
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import MAX_FAULTS, Fault, listed, pointer, quoted, refuse
from strataplan.model.results import Notice


@dataclass(frozen=True)
class Visited:
    """The clusters in which units are to be drawn, as the first stage left them."""

    names: list[str]
    stratum: Ints
    weight: Floats
    takes: Ints
    variance_stratum: Ints
    variance_unit: Ints


def draw_units(
    units: Units, ids: Any, cluster: Ints, visited: Visited, strata: Sequence[str], selection: Selection, spare: Ints
) -> tuple[Sample, Ints]:
    """`cluster` is each unit's position in `visited`, or −1. The last clusters are reserves, with the ranks `spare`.

    With the sample comes each cluster's count of units drawn.
    """
    count = len(visited.names)
    clusters = Labels([*visited.names, ""], np.where(cluster < 0, count, cluster))
    size = selection.sizes(units)
    drawable = np.bincount(clusters.codes if size is None else clusters.codes[size > 0], minlength=count + 1)
    takes = np.minimum(np.append(visited.takes, 0), drawable)
    picker = Picker.of(units, ids, clusters, takes, selection)
    seed = selection.seed or (numbers.new_seed() if selection.needs_seed else None)
    pool = picker.pool(_numbers(units, ids, clusters, selection, seed))
    picked = picker.pick(pool, picker.starts(f"{seed}:within"))
    if len(spare):
        of_reserves = picked.stratum >= count - len(spare)
        drawn, reserves = _part(picked, ~of_reserves), _part(picked, of_reserves)
        ranks = spare[reserves.stratum - (count - len(spare))]
    else:
        drawn, (reserves, ranks) = picked, picker.reserves(pool, picked)

    # A cluster that was sure to be drawn is a stratum of its own, and its units are what chance settled.
    owner, rows = np.append(drawn.stratum, reserves.stratum), np.append(drawn.rows, reserves.rows)
    certain = visited.weight[owner] <= 1
    groups = np.where(certain, -1 - owner, visited.variance_stratum[owner])
    primary = np.where(certain, -1 - rows, visited.variance_unit[owner])
    drawn, reserves = analysis.with_variance_columns(
        _overall(drawn, visited), _overall(reserves, visited), groups, primary
    )
    warnings = [*_about_lone_units(drawn, strata), *([] if size is None else doubts.never_selected(size, {}))]
    if selection.needs_numbers:
        warnings += doubts.uneven_numbers(picker, pool)
    return Sample(seed, None, drawn, reserves, ranks, warnings), takes[:-1]


def _numbers(units: Units, ids: Any, clusters: Labels, selection: Selection, seed: str | None) -> Floats:
    """From the text `seed:CLUSTER:ID`, for the units of the clusters that are visited."""
    import pyarrow  # noqa: PLC0415 (slow to import)
    from pyarrow import compute  # noqa: PLC0415

    rows = np.flatnonzero(clusters.codes < len(clusters.values) - 1)
    cluster, names = clusters.codes[rows], ids.take(rows)
    pairs = cluster * len(rows) + np.asarray(compute.index_in(names, compute.unique(names)))
    repeated = np.delete(rows, np.unique(pairs, return_index=True)[1])
    refuse(
        Fault(
            pointer("units", row, *[*units.ids][:1]),
            f"An earlier unit of the cluster {quoted(clusters.values[clusters.codes[row]])} has the id "
            f"{quoted(ids[row])} too. Ids must differ within a cluster.",
        )
        for row in repeated[:MAX_FAULTS].tolist()
    )
    if selection.random_number is not None:
        return units.numbers[selection.random_number]
    uniform, prefixes = np.zeros(units.count), pyarrow.array(clusters.values, "large_string").take(cluster)
    texts = compute.binary_join_element_wise(prefixes, names, pyarrow.scalar(":", "large_string"))
    uniform[rows] = numbers.seeded(str(seed), texts)
    return uniform


def _part(entries: Entries, chosen: Any) -> Entries:
    return replace(entries, **{name: column[chosen] for name, column in vars(entries).items() if name != "columns"})


def _overall(entries: Entries, visited: Visited) -> Entries:
    """The entries' strata are clusters, and their figures those of the second stage alone."""
    first, names = visited.weight[entries.stratum], np.array(visited.names, object)[entries.stratum]
    return Entries(
        entries.rows,
        visited.stratum[entries.stratum],
        entries.probability / first,
        entries.weight * first,
        entries.certainty & (first <= 1),
        {"cluster": names},
    )


def _about_lone_units(drawn: Entries, strata: Sequence[str]) -> Iterator[Notice]:
    if len(lone := analysis.lone_strata(drawn)):
        yield Notice(
            "single_unit_sample",
            "These strata have one cluster drawn by chance, or a certain cluster with one unit drawn, too few to "
            f"estimate a variance: {listed([strata[h] for h in lone.tolist()])}.",
        )
