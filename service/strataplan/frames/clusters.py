"""Each stratum's number of clusters and intraclass correlations, for two-stage designs.

    ρ = 1 − (pooled variance within clusters) / S²

This is the adjusted R² of a regression on the clusters. Weights enter both variances.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from strataplan.frames.grouping import renumbered
from strataplan.frames.moments import Moments, centred
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.design import Labels
from strataplan.model.errors import listed
from strataplan.model.results import Notice

# At this CV of the clusters' sizes, a simulated equal-probability draw has 1.3 times the model's error on a total.
UNEQUAL_SIZES_CV = 0.3


@dataclass(frozen=True)
class Clustering:
    clusters: Floats  # 0 where no unit of the stratum has a cluster
    icc: Floats  # strata × variables
    seen: Floats  # the clusters among the records
    size_cv: Floats
    sampled: Bools  # the records are fewer than the population


def clustering(values: Floats, strata: Labels, ids: Labels, weights: Floats | None, found: Moments) -> Clustering:
    """A cluster's id need be unique only within its stratum."""
    count, known = len(strata.values), ids.codes >= 0
    weight = np.ones(np.count_nonzero(known)) if weights is None else weights[known]
    width = max(len(ids.values), 1)
    pairs, cluster = renumbered(strata.codes[known] * width + ids.codes[known], count * width)
    owner, size, mass = pairs // width, np.bincount(cluster), np.bincount(cluster, weight)
    seen, population = np.bincount(owner, minlength=count).astype(float), found.population
    sampled = population > np.bincount(strata.codes, minlength=count)
    scaled_up = ratio(np.bincount(owner, mass / size, count) * population, np.bincount(owner, mass, count))
    clusters = np.where(sampled, np.clip(scaled_up.round(), seen, population), seen)

    icc = np.zeros((count, len(values)))
    for variable, column in enumerate(values[:, known]):
        has = ~np.isnan(column)
        own, own_weight = cluster[has], weight[has]
        deviations = centred(column[has], own, own_weight, len(pairs))[1]
        squares = np.bincount(owner[own], own_weight * deviations**2, count)
        freedom = np.bincount(owner[own], own_weight * (1 - 1 / np.bincount(own)[own]), count)
        icc[:, variable] = 1 - ratio(squares, freedom * np.nan_to_num(found.sd[:, variable]) ** 2, 1.0)
    # A pilot's noise can pass what any population allows.
    least = -ratio(clusters - 1, population - clusters)
    icc = np.where(seen[:, None] > 1, np.maximum(icc, least[:, None]), 0) + 0.0
    relative = ratio(np.bincount(owner, size**2.0, count) * seen, np.bincount(owner, size, count) ** 2, 1.0)
    return Clustering(clusters, icc, seen, np.sqrt(np.maximum(relative - 1, 0)), sampled)


def doubts(found: Clustering, ids: Sequence[str]) -> Iterator[Notice]:
    def named(chosen: Bools) -> str:
        return listed([ids[stratum] for stratum in np.flatnonzero(chosen).tolist()])

    if (unequal := ~found.sampled & (found.size_cv > UNEQUAL_SIZES_CV)).any():
        yield Notice(
            "unequal_clusters",
            f"The clusters' sizes have a CV of up to {found.size_cv[unequal].max():.0%} in these strata: "
            f"{named(unequal)}. The two-stage model takes them to be equal, and can then promise far too much. "
            "`design` with `clusters.id` plans from their real sizes.",
        )
    if found.sampled.any():
        yield Notice(
            "clusters_estimated",
            f"The records are a sample, so `clusters` is an estimate in these strata: {named(found.sampled)}. It is "
            "too large unless each cluster was recorded whole; put the true count in its place.",
        )
    if (unknown := (found.seen < 2) & (found.clusters != 1) | (found.sampled & (found.seen == 1))).any():
        message = "These strata have too few clusters to measure `icc`, which is given as 0"
        yield Notice("too_few_clusters", f"{message}: {named(unknown)}. Borrow it from a similar stratum.")
