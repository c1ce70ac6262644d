"""How a frame's rows make clusters, and what a design may draw from them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from strataplan.frames.schemes.cluster_options import DEFAULT_MIN_CLUSTERS, ClusterBounds, ClusterOptions, NoClusters
from strataplan.frames.schemes.clusters import ClusterStratum, measure_of
from strataplan.frames.schemes.stratum import StratumScheme, StratumUnits
from strataplan.frames.selection import Selection
from strataplan.frames.selection.analysis import numbered
from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels, sorted_order
from strataplan.model.errors import MAX_FAULTS, Fault, Notice, listed, pointer, quoted, refuse


@dataclass(frozen=True)
class ClusterSettings:
    """`size` is the column that counts each row's units, or else `id` is the one that names its cluster."""

    size: str | None = None
    id: str | None = None
    take: int | None = None
    min_take: int = 1
    max_take: float = math.inf
    cost: float | str = 0.0
    min_clusters: int = DEFAULT_MIN_CLUSTERS
    count: int | None = None


@dataclass(frozen=True)
class ClusterFrame:
    """An `UnequalDraw`. Arrays are by row."""

    settings: ClusterSettings
    units: Floats  # how many the row stands for
    labels: Labels | None  # where the rows are units
    cost: Floats  # of the row's cluster
    min_size: float | None

    @classmethod
    def of(cls, rows: Units, settings: ClusterSettings, min_size: float | None) -> "ClusterFrame":
        cost = rows.numbers[settings.cost] if isinstance(settings.cost, str) else np.full(rows.count, settings.cost)
        if settings.size is not None:
            return cls(settings, _sizes(rows.numbers[settings.size], settings.size, min_size), None, cost, min_size)
        return cls(settings, np.ones(rows.count), _labels(rows, str(settings.id)), cost, min_size)

    @property
    def counts(self) -> Floats | None:
        """The rows' units, where the rows are clusters."""
        return self.units if self.labels is None else None

    @property
    def likeness(self) -> Floats | Ints:
        """Clusters are ranked by name, which no order of the rows changes."""
        return self.units if self.labels is None else np.argsort(sorted_order(self.labels.values))[self.labels.codes]

    def clusters(self, strata: Labels) -> tuple[Ints, Ints, Floats]:
        """Each row's cluster, and each cluster's first row and size. One that crosses strata is a cluster in each."""
        if self.labels is None:
            return np.arange(len(self.units)), np.arange(len(self.units)), self.units
        cluster = numbered(strata.codes * len(self.labels.values) + self.labels.codes) - 1
        return cluster, np.unique(cluster, return_index=True)[1], np.bincount(cluster).astype(float)

    def by_stratum(self, strata: Labels) -> tuple[Ints, Floats]:
        """How many clusters have units, and a take at which all of them would be taken whole."""
        _, first_rows, sizes = self.clusters(strata)
        stratum, largest = strata.codes[first_rows], np.zeros(len(strata.values))
        np.maximum.at(largest, stratum, np.ceil(measure_of(sizes, self.min_size)))
        return np.bincount(stratum[sizes > 0], minlength=len(largest)), largest

    def warnings(self, strata: Labels, selection: Selection) -> Iterator[Notice]:
        # Only a start of its own makes a stratum's draw independent of others that have the same numbers.
        independent = selection.method == "systematic" and selection.start is None
        if not independent and (crossing := self._crossing(strata)):
            yield Notice(
                "clusters_drawn_together",
                f"These clusters cross strata, and have one random number in all of them: {listed(crossing)}. So the "
                "strata tend to draw the same clusters, and the errors may be well above those shown. Use the method "
                '"systematic", with no `start`, which draws each stratum independently.',
            )
        if self.labels is not None and len(self.labels.values) == len(self.units):
            yield Notice(
                "single_unit_clusters",
                f"No two rows share a value of {quoted(self.settings.id)}, so each cluster is one unit. If the rows "
                "are the clusters, give `clusters.size`, the column of their sizes, in place of `clusters.id`.",
            )
        if empty := np.count_nonzero(self.units == 0):
            yield Notice(
                "never_selected",
                f"Clusters with a size of 0 are never drawn, so estimates leave out any units in them: {empty:,} "
                f"of {len(self.units):,}. To give one a chance, put a guess at its size in the frame.",
            )

    def _crossing(self, strata: Labels) -> list[str]:
        if self.labels is None:
            return []
        parts = np.bincount(self.labels.codes[self.clusters(strata)[1]])
        return [self.labels.values[code] for code in np.flatnonzero(parts > 1).tolist()]

    def scheme(self, rows: Ints, units: StratumUnits, least_units: int, take_all: bool) -> StratumScheme:
        if not self.units[rows].any():
            return NoClusters(len(units.values))
        cluster, asked = rows if self.labels is None else self.labels.codes[rows], self.settings
        stratum = ClusterStratum.of(units, cluster, self.units[rows], self.cost[rows], self.min_size)
        if take_all:
            whole = math.ceil(stratum.measure.max())
            return ClusterOptions(stratum, ClusterBounds(whole, whole, count=len(rows)))
        takes = asked.take or asked.min_take, asked.take or asked.max_take
        return ClusterOptions(stratum, ClusterBounds(*takes, asked.min_clusters, asked.count, least_units))


def _labels(rows: Units, column: str) -> Labels:
    labels = rows.labels[column]
    lost = np.flatnonzero(labels.codes < 0)
    message = f"This unit is in no cluster. Fill the gap in, or remove the unit. Units in no cluster: {len(lost)}."
    refuse(Fault(pointer("units", row, column), message) for row in lost[:MAX_FAULTS].tolist())
    return labels


def _sizes(given: Floats, column: str, min_size: float | None) -> Floats:
    unknown = ~(given >= 0)
    sizes = given if min_size is None else np.where(unknown, math.ceil(min_size), given)

    def fault(row: int) -> Fault:
        shown = "none" if np.isnan(given[row]) else f"{given[row]:.12g}"
        advice = "Mend it, or give `selection.min_size` to stand for it." if unknown[row] else "Round it."
        message = f"A cluster's size must be a whole number of units, but this one has {shown}. {advice}"
        return Fault(pointer("units", row, column), message)

    refuse(map(fault, np.flatnonzero(~(sizes >= 0) | (sizes > np.floor(sizes)))[:MAX_FAULTS].tolist()))
    if not sizes.any():
        refuse([Fault("/clusters/size", "Every cluster has a size of 0, so there is nothing to draw.")])
    return sizes
