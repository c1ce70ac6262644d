"""A plan's clusters drawn from a frame, and where the rows are units, the units in them too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strataplan.frames.clustered.frame import ClusterFrame
from strataplan.frames.clustered.second_stage import Visited, draw_units
from strataplan.frames.schemes.clusters import measure_of, stages
from strataplan.frames.selection import Entries, Sample, Selection, draw, numbers, replicates
from strataplan.frames.selection.picking import Picker, sort_key
from strataplan.frames.units import Units
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, in_groups
from strataplan.model.design import Labels

# Keys of the clusters' own columns. No column that a request names is empty or starts with a null.
_MEASURE, _NUMBER = "", "\0"
# Where the rows are units, these warnings of the first stage are the second's to give, or do not apply.
_OF_UNITS = ("single_unit_sample", "seed_unused", "numbers_not_uniform")


@dataclass(frozen=True)
class ClusterDraw:
    """Ready to be drawn with any random numbers. `sizes`, `takes` and the codes of `strata` are by cluster."""

    frame: ClusterFrame
    rows: Units
    ids: Any  # of the rows
    cluster: Ints  # by row
    clusters: Units  # with the columns that `selection` names
    names: Any  # of the clusters
    strata: Labels
    sizes: Floats
    takes: Ints
    counts: Ints  # by stratum
    selection: Selection

    @classmethod
    def of(
        cls, frame: ClusterFrame, rows: Units, ids: Any, strata: Labels, options: Ints, selection: Selection
    ) -> "ClusterDraw":
        """`options` has each stratum's clusters to draw, which it must have, and its take."""
        cluster, first_rows, sizes = frame.clusters(strata)
        stratum, measure = strata.codes[first_rows], measure_of(sizes, frame.min_size)
        takes = np.zeros(len(sizes), np.intp)
        for members, (count, take) in zip(in_groups(stratum, len(options)), options.tolist(), strict=True):
            deadline.check()
            if count:
                filled = members[sizes[members] > 0]
                takes[filled] = stages(sizes[filled], measure[filled], count, take)[1]
        clusters, names = rows, ids
        if frame.labels is not None:
            import pyarrow  # noqa: PLC0415 (slow to import)

            names = pyarrow.array(frame.labels.values, "large_string").take(frame.labels.codes[first_rows])
            clusters = Units(len(sizes), _least_keys(rows, cluster, len(sizes), selection))
            selection = replace(selection, sort_by=[*clusters.numbers])
        clusters = replace(clusters, numbers={**clusters.numbers, _MEASURE: measure})
        selection, placed = replace(selection, size=_MEASURE, min_size=None), Labels(strata.values, stratum)
        return cls(frame, rows, ids, cluster, clusters, names, placed, sizes, takes, options[:, 0], selection)

    def sample(self) -> Sample:
        sample = self._of_clusters() if self.frame.labels is None else self._of_units()
        return replace(sample, population=np.bincount(self.strata.codes, self.sizes, len(self.counts)).astype(np.intp))

    def replicates(self, count: int, rng: np.random.Generator) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The rows, strata and weights of the units of independent samples. A cluster's row comes once a unit."""
        within, number = None, np.arange(len(self.sizes))
        if self.frame.labels is not None:
            number[self.cluster] = np.unique(self.frame.labels.codes, return_inverse=True)[1]
            within = Picker.of(
                self.rows, self.ids, Labels([""] * len(self.sizes), self.cluster), self.takes, Selection()
            )
        for drawn, stratum, weight in replicates(
            self.clusters, self.names, self.strata, self.counts, self.selection, count, rng, number
        ):
            takes = self.takes[drawn]
            if within is None:
                rows = drawn.repeat(takes)
            else:
                pool = within.pool(rng.random(self.rows.count))
                rows = np.concatenate([drawn[:0], *(within.draws[at].pick(pool, 0.0) for at in drawn.tolist())])
            yield rows, stratum.repeat(takes), (weight * self.sizes[drawn] / takes).repeat(takes)

    def _of_clusters(self) -> Sample:
        def with_takes(entries: Entries) -> Entries:
            takes, sizes = self.takes[entries.rows], self.sizes[entries.rows]
            added = {
                "take": takes,
                "unit_weight": entries.weight * sizes / takes,
                "cluster_size": sizes.astype(np.intp),
                "sampled_clusters": self.counts[entries.stratum],
            }
            return replace(entries, columns={**added, **entries.columns})

        sample = draw(self.clusters, self.names, self.strata, self.counts, self.selection)
        # The frame gives its own warning of empty clusters, which `min_size` does not mend.
        warnings = [notice for notice in sample.warnings if notice.code != "never_selected"]
        return replace(sample, drawn=with_takes(sample.drawn), reserves=with_takes(sample.reserves), warnings=warnings)

    def _of_units(self) -> Sample:
        import pyarrow  # noqa: PLC0415 (slow to import)

        seed = self.selection.seed or numbers.new_seed()
        uniform = {_NUMBER: numbers.seeded(f"{seed}:cluster", self.names)}
        first = draw(
            replace(self.clusters, numbers={**self.clusters.numbers, **uniform}),
            # Names may repeat between strata. These only break ties, which hashes of different names do not have.
            pyarrow.array(np.arange(len(self.sizes))).cast("large_string"),
            self.strata,
            self.counts,
            replace(self.selection, seed=seed, random_number=_NUMBER),
        )
        both = first.drawn, first.reserves
        chosen, position = np.concatenate([entries.rows for entries in both]), np.full(len(self.sizes), -1)
        position[chosen] = np.arange(len(chosen))
        visited = Visited(
            self.names.take(chosen).to_pylist(),
            self.strata.codes[chosen],
            np.concatenate([entries.weight for entries in both]),
            self.takes[chosen],
            self.strata.codes[chosen],
            chosen,
        )
        sample, _ = draw_units(
            self.rows, self.ids, position[self.cluster], visited, self.strata.values, Selection(seed=seed), first.ranks
        )
        warnings = [notice for notice in first.warnings if notice.code not in _OF_UNITS]
        return replace(sample, warnings=[*warnings, *sample.warnings])


def _least_keys(rows: Units, cluster: Ints, count: int, selection: Selection) -> dict[str, Floats]:
    """A cluster is sorted by the first of its units' values."""
    keys = {str(at): np.full(count, np.inf) for at in range(len(selection.sort_by))}
    for at, (name, least) in enumerate(zip(selection.sort_by, keys.values(), strict=True)):
        np.minimum.at(least, cluster, sort_key(rows, name, at))
    return keys
