"""The second stage, from a listing of the clusters that were drawn; and where the two do not agree."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strataplan.frames.clustered.second_stage import Visited, draw_units
from strataplan.frames.selection import Sample, Selection
from strataplan.frames.units import Units
from strataplan.model.arrays import Bools, Floats, Ints, runs
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Invalid, first_of, listed, quoted
from strataplan.model.results import Notice
from strataplan.model.spellings import positions_in

# A size has changed greatly if it has grown or shrunk by this factor, and by this many units.
_GREAT_FACTOR, _GREAT_UNITS = 1.5, 5
_NAMED = 8


@dataclass(frozen=True)
class SampledClusters(Visited):
    """A sample of clusters with any reserves, as it was saved. NaN is not known."""

    strata: list[str]
    rank: Floats  # NaN unless it is a reserve
    size: Floats  # in the frame that it was drawn from
    drawn_in_stratum: Floats


def draw_from_listing(
    units: Units, ids: Any, listing: Labels, sampled: SampledClusters, selection: Selection
) -> tuple[Sample, Ints, Ints]:
    """The sample, and each cluster's units as listed and as drawn. `listing` has each unit's cluster."""
    position = positions_in(sampled.names, listing.values)
    cluster = position[listing.codes]
    sizes = np.bincount(cluster[cluster >= 0], minlength=len(sampled.names))
    present, reserve = sizes > 0, ~np.isnan(sampled.rank)
    used = present & (~reserve | _standing_in(sampled, present, reserve))
    if not used.any():
        raise Invalid(
            Fault(
                "/within",
                f"No cluster of the listing is in the sample. The listing has {listed(listing.values)}; the sample's "
                f"ids are {listed(sampled.names)}. Name the column that holds those ids.",
            )
        )
    visited = replace(sampled, takes=sampled.takes * used)
    sample, takes = draw_units(units, ids, cluster, visited, sampled.strata, selection, cluster[:0])
    strangers = [name for name, at in zip(listing.values, position.tolist(), strict=True) if at < 0 or not used[at]]
    warnings = [*_about_clusters(sampled, used, reserve, strangers), *_about_sizes(sampled, used, sizes)]
    return replace(sample, warnings=[*warnings, *sample.warnings]), sizes, takes


def _drawn(sampled: SampledClusters) -> Floats:
    """By stratum: how many clusters were drawn, if the sample says."""
    counts = np.full(len(sampled.strata), np.nan)
    np.fmax.at(counts, sampled.stratum, sampled.drawn_in_stratum)
    return counts


def _standing_in(sampled: SampledClusters, present: Bools, reserve: Bools) -> Bools:
    """The listed reserves that fill a vacancy, in order of rank. No reserve is like a certain cluster."""
    filled = ~reserve & (present | (sampled.weight <= 1))
    vacancies = _drawn(sampled) - np.bincount(sampled.stratum[filled], minlength=len(sampled.strata))
    offered = np.flatnonzero(present & reserve)
    offered = offered[np.lexsort((sampled.rank[offered], sampled.stratum[offered]))]
    stratum, place = runs(np.bincount(sampled.stratum[offered]))
    stands = np.zeros(len(present), bool)
    stands[offered] = ~(place >= vacancies[stratum])
    return stands


def _about_clusters(sampled: SampledClusters, used: Bools, reserve: Bools, strangers: list[str]) -> Iterator[Notice]:
    def named(chosen: Bools) -> str:
        return listed([sampled.names[at] for at in np.flatnonzero(chosen).tolist()])

    if (lost := ~used & ~reserve).any():
        certain = lost & (sampled.weight <= 1)
        yield Notice(
            "cluster_not_listed",
            f"These clusters were drawn, but the listing lacks them: {named(lost)}."
            + f" No reserve can stand in for those that were certain: {named(certain)}." * bool(certain.any()),
        )
    if (used & reserve).any():
        message = (
            f"These reserves stand in for clusters that were drawn, with their own weights: {named(used & reserve)}."
        )
        yield Notice("reserve_used", f"{message} That is biased if the lost clusters differ from the rest.")
    drawn, count = _drawn(sampled), len(sampled.strata)
    drawn = np.where(np.isnan(drawn), np.bincount(sampled.stratum[~reserve], minlength=count), drawn)
    now = np.bincount(sampled.stratum[used], minlength=count)
    if len(changed := np.flatnonzero(now != drawn)):
        counts = [f"{quoted(sampled.strata[h])} has {now[h]} for {drawn[h]:.0f}" for h in changed[:_NAMED].tolist()]
        yield Notice(
            "cluster_count_changed",
            f"These strata do not have as many clusters as were drawn: {first_of(counts, len(changed))}. The weights "
            "are not adjusted, so totals will be off by as much, unless the lost clusters are truly empty. List the "
            "lost clusters or a reserve for each, or adjust the weights.",
        )
    if strangers:
        yield Notice(
            "cluster_not_drawn",
            f"The listing has clusters that are not in the sample, and their units are left out: {listed(strangers)}. "
            "A reserve is used only in place of a lost cluster of its stratum, and only if its row is in `strata`.",
        )


def _about_sizes(sampled: SampledClusters, used: Bools, sizes: Ints) -> Iterator[Notice]:
    smaller, larger = np.minimum(sizes, sampled.size), np.maximum(sizes, sampled.size)
    changed = np.flatnonzero(used & (larger >= _GREAT_FACTOR * smaller) & (larger - smaller >= _GREAT_UNITS))
    if len(changed):
        worst = changed[np.argsort(smaller[changed] / larger[changed], kind="stable")[:_NAMED]]
        changes = [f"{quoted(sampled.names[at])} from {sampled.size[at]:.0f} to {sizes[at]}" for at in worst.tolist()]
        yield Notice(
            "cluster_size_changed",
            f"These clusters' sizes differ greatly from the frame's: {first_of(changes, len(changed))}. The weights "
            "use the listed sizes, so they vary more than was planned, which costs precision. Check that each listing "
            "is whole, and of the right place.",
        )
