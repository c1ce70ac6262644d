"""What each stratum of a two-stage design may draw, or why its bounds leave it nothing."""

from dataclasses import replace

import numpy as np

from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.design import Design
from strataplan.model.errors import refuse
from strataplan.model.variance import TIE
from strataplan.solvers.two_stage import Bounds

# Two clusters let a stratum's variance be estimated.
DEFAULT_MIN_CLUSTERS = 2


def settled(design: Design) -> Bools:
    """The strata that leave no choice: those taken in full, and those that get no sample."""
    unsampled: Bools = design.upper == 0
    return design.take_all | unsampled


def stated_bounds(design: Design) -> Bounds:
    """The bounds with their defaults, capped by what exists. Those of a settled stratum mean nothing."""
    given, units = design.cluster_fields, np.maximum(design.units, 1)
    count, most_units = np.maximum(given.count(units), 1), np.maximum(design.upper, 1)
    most_clusters = np.fmin(given.max_clusters, count)
    usual = np.minimum(DEFAULT_MIN_CLUSTERS, most_units)
    least_clusters = np.minimum(np.where(np.isnan(given.min_clusters), usual, given.min_clusters), most_clusters)
    size = units if design.unlimited else np.where(np.isnan(given.clusters), units, units // count)
    most_take = np.fmin(given.max_take, size)
    return Bounds(least_clusters, most_clusters, np.fmax(given.min_take, 1), most_take, design.lower, most_units)


def within(design: Design, sizes: Floats, clusters: Floats) -> Bools:
    """The strata whose clusters and take keep to their bounds. A settled one has all its clusters, or none."""
    bounds, take = stated_bounds(design), ratio(sizes, clusters)
    allowed = (clusters >= bounds.least_clusters) & (clusters <= bounds.most_clusters)
    allowed &= (take >= bounds.least_take) & (take <= bounds.most_take)
    return np.where(settled(design), clusters == design.cluster_fields.count(design.upper), allowed)


def open_bounds(design: Design) -> Bounds:
    """The tightened bounds of the strata that are not settled. Each allows a whole pair."""
    given, bounds, free = design.cluster_fields, stated_bounds(design), ~settled(design)
    count = given.count(design.units)
    complaint = "is take-all, so it needs all its clusters, which are"
    refuse(design.faults(design.take_all & (given.max_clusters < count), "max_clusters", complaint, count))
    complaint = "has too few units, or too few in each of its `clusters`, for this take; the most is"
    refuse(design.faults(free & (bounds.least_take > bounds.most_take), "min_take", complaint, bounds.most_take))
    fits = bounds.most_units // bounds.least_clusters
    too_many = "needs more units for `min_clusters` × `min_take` than its population or `max` allows; here the most is"
    refuse(design.faults(free & (fits < 1), "min_clusters", too_many, bounds.most_units // bounds.least_take))
    refuse(design.faults(free & (bounds.least_take > fits), "min_take", too_many, fits))

    strata, largest = np.flatnonzero(free), design.upper.copy()
    largest[strata] = bounds.at(strata).fullest().units
    complaint = "cannot reach this with whole clusters and a whole take within its bounds; the most is"
    refuse(design.faults(np.minimum(given.stated_min, design.upper) > largest, "min", complaint, largest))
    # With free clusters and no correlation below 0, nothing beats a take of 1 that the bounds allow at every size.
    single = (given.cost == 0) & (given.correlation >= 0).all(axis=0) & (bounds.least_take == 1)
    single &= bounds.most_clusters >= bounds.most_units
    most_take, least_units = np.where(single, 1, bounds.most_take), np.minimum(bounds.least_units, largest)
    return replace(bounds, most_take=most_take, least_units=least_units).at(strata).tightened()


def refuse_negative_variance(design: Design, take: Floats, units: Floats) -> None:
    """With no count of clusters to limit it, ρ must keep 1/r + ρ (t − 1) − f n/N from falling below 0."""
    given = design.cluster_fields
    spare = 1 / design.response_rate - design.corrected * ratio(units, design.units)
    least = -ratio(spare, take - 1, np.inf) + 0.0
    uncounted = np.isnan(given.clusters) | design.unlimited
    wrong = uncounted & np.any(given.correlation < least * (1 + TIE), axis=0)
    complaint = (
        "would have a negative variance at its largest take and sample. Give its `clusters`, or a lower `max_take` and "
        "`max_clusters`, or a correlation of at least"
    )
    refuse(design.faults(wrong, "icc", complaint, least))
