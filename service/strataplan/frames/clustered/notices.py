"""What a caller should know about a plan in clusters."""

from collections.abc import Iterator

import numpy as np

from strataplan.frames.clustered.frame import ClusterFrame
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.schemes.by_size import probabilities
from strataplan.frames.schemes.clusters import measure_of
from strataplan.methods.steps.notices import about_strata
from strataplan.model.arrays import Ints, in_groups
from strataplan.model.design import Labels
from strataplan.model.errors import listed
from strataplan.model.estimates import reported
from strataplan.model.results import Allocation, Notice
from strataplan.model.targets import shares

# Takes are far above the plan's if their mean is so many times it.
_FAR_ABOVE = 3
# With fewer expected to hold a subgroup, its mean's error passed the linearised one by an eighth, or none was drawn.
_ENOUGH_CLUSTERS = 6


def cluster_notices(frame: ClusterFrame, table: Tabulation, allocation: Allocation) -> Iterator[Notice]:
    asked, request, survey, sizes = frame.settings, allocation.request, table.survey, allocation.solution.sizes
    assert allocation.solution.scheme is not None
    clusters, count, certain, take = (
        np.array(allocation.solution.scheme.columns[name])
        for name in ("clusters", "sampled_clusters", "certain_clusters", "take")
    )
    free = (clusters > 0) & ~table.design.take_all
    complaint = "have one cluster drawn by chance, too few to estimate a variance"
    yield from about_strata(request, count - certain == 1, "single_cluster", complaint)
    complaint = "have fewer clusters than `clusters.count`, and all are drawn"
    yield from about_strata(request, free & (clusters < (asked.count or 0)), "small_group", complaint)
    complaint = "get fewer units than the options ask, since their clusters and takes allow no more"
    yield from about_strata(request, sizes < table.design.lower, "outside_bounds", complaint)
    yield from about_strata(
        request,
        free & (certain == clusters) & (sizes > _FAR_ABOVE * count * take),
        "large_takes",
        "have only certain clusters, so the smallest gets the take and the others far more, in proportion",
        "If that is too many units, merge small clusters or strata, or give `selection.min_size`.",
    )
    yield from about_strata(
        request,
        free & ((take != (asked.take or take)) | (count != np.minimum(asked.count or count, clusters))),
        "plan_used",
        "are judged with the plan's `sampled_clusters` and `take`, which differ from those in `clusters`",
        "To judge others, change the plan.",
    )
    yield from _subgroups_in_few_clusters(frame, table, allocation, count)
    variables = [(variable, survey.source(variable)) for variable in survey.measures.variables]
    if names := [variable.name for variable, source in variables if source != "frame" and variable.icc is None]:
        yield Notice(
            "icc_assumed",
            f"The residuals of {listed(names)} have no `icc`, so they are taken to be unrelated within a cluster. That "
            "is seldom true: give an `icc`, or 0 to confirm it.",
        )
    if names := [variable.name for variable, source in variables if source == "frame" and variable.icc is not None]:
        yield Notice("icc_unused", f"The frame shows how {listed(names)} lie in clusters, so their `icc` is not used.")


def _subgroups_in_few_clusters(
    frame: ClusterFrame, table: Tabulation, allocation: Allocation, counts: Ints
) -> Iterator[Notice]:
    """Many respondents do not steady a mean if they come from a few clusters that chance may miss."""
    survey, (variable, domain, value) = table.survey, reported(allocation.request)
    if not (means := survey.subgroups.keys() & survey.expected.per.keys()):
        return
    stratum = table.strata.codes[np.argsort(survey.rows)]
    cluster, first_rows, sizes = frame.clusters(Labels(table.strata.values, stratum))
    stratum, p = stratum[first_rows], measure_of(sizes, frame.min_size)
    for members, count in zip(in_groups(stratum, len(counts)), counts.tolist(), strict=True):
        p[members] = probabilities(p[members], count)
    covers, by_chance, few = shares(table.design, variable, domain, value) != 0, (p > 0) & (p < 1), []
    for j in sorted(means):
        holds = np.bincount(cluster[survey.rows], survey.subgroups[j]) > 0
        expected, held, lacked = (
            covers @ np.bincount(stratum, part) for part in (p * holds, by_chance & holds, by_chance & ~holds)
        )
        rows = np.flatnonzero((variable == j) & (expected < _ENOUGH_CLUSTERS) & (held > 0) & (lacked > 0))
        few += [survey.names[j] + f" in {value[row]}" * (value[row] is not None) for row in rows.tolist()]
    if few:
        yield Notice(
            "small_subgroup",
            f"Fewer than {_ENOUGH_CLUSTERS} of the clusters drawn are expected to hold {listed(few)}, so the errors "
            "may be larger than shown, and a sample may have none. Make those clusters a stratum.",
        )
