"""`clusters` in a design or a verification: the field, what it rules out, and the columns that it needs."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import fields

from strataplan.frames.clustered import ClusterDraw, ClusterFrame, ClusterSettings
from strataplan.frames.estimates.survey import Measures
from strataplan.frames.schemes.cluster_options import DEFAULT_MIN_CLUSTERS
from strataplan.frames.units import Units
from strataplan.model.arrays import Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, quoted, refuse
from strataplan.schemas import ranges
from strataplan.schemas.answer import Outcome
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.fields import Number, NumberOrColumn, Range, Text, described
from strataplan.schemas.selection import cluster_column, planned_scheme, sample_outcome, selection_of
from strataplan.schemas.units import Wanted, wanted

_AT_LEAST_ONE = Range(1, ranges.POPULATION.most, whole=True)
# Blank and negative sizes get their own refusal, which names `min_size`.
_SIZE = Range(-ranges.LEVEL.most, ranges.POPULATION.most)
_SIZE_OR_ID = "Give `clusters.size` if the rows are clusters, or else `clusters.id` if they are units."
_TYPICAL_ICC = (
    "Typical values are 0.01 to 0.02 for age or sex, 0.05 for most health and opinion measures, 0.1 to 0.2 for "
    "vaccination, poverty or pupils' scores, and 0.3 or more for what a place shares, such as piped water. "
    "Give 0 if the clusters do not differ."
)


class ClustersSchema(RequestSchema):
    """How the frame makes clusters, and what may be drawn from them."""

    size = Text(**described("The rows are clusters, and this column counts their units. Variables must be guesses."))
    id = Text(**described("Or: the rows are units, and this column names their cluster."))
    take = Number(_AT_LEAST_ONE, **described("The units to draw in an ordinary cluster; by default, the best number."))
    min_take = Number(_AT_LEAST_ONE, **described("The least take to consider.", default=1))
    max_take = Number(_AT_LEAST_ONE, **described("The greatest take to consider. A certain cluster may pass it."))
    cost = NumberOrColumn(ranges.MONEY, **described("The cost of a cluster apart from its units, or a column of it."))
    min_clusters = Number(
        _AT_LEAST_ONE,
        **described("The fewest drawn by chance in a stratum, unless all are certain.", default=DEFAULT_MIN_CLUSTERS),
    )
    count = Number(_AT_LEAST_ONE, **described("In place of a goal: so many clusters in each stratum, with a `take`."))

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        if "size" in given and "id" in given:
            yield "size", _SIZE_OR_ID
        for bound in given.keys() & {"min_take", "max_take"} if "take" in given else ():
            yield bound, "`clusters.take` fixes the take. Give it, or its bounds."
        least, most = given.get("min_take"), given.get("max_take")
        if isinstance(least, int | float) and isinstance(most, int | float) and least > most:
            yield "min_take", "This is above `clusters.max_take`."
        if "count" in given and "take" not in given:
            yield "take", "Required with `clusters.count`: the units to draw in each cluster."
        if "count" in given and "min_clusters" in given:
            yield "min_clusters", "`clusters.count` fixes the clusters. Leave this out."


def clusters_field() -> fields.Nested:
    return fields.Nested(ClustersSchema, **described("Draw clusters by their size, and then units in each."))


def goal_conflicts(given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """In a design with `clusters`. The values are not checked yet."""
    if given.get("cut_by"):
        yield "cut_by", "Strata of clusters are not cut. Class the clusters in a column, and name it in `stratify_by`."
    if "sample_size" in given:
        message = (
            "A number of units sets no price on a cluster. Give `precision` or a `budget`, which counts units if each "
            "costs 1; or `clusters.count` and `clusters.take`."
        )
        yield "sample_size", message
    if type(options := given.get("options")) is dict and options.get("rounding") in ("up", "nearest"):
        yield "options", {"rounding": ["Clusters and takes are found as whole numbers. Leave this out."]}
    if type(given["clusters"]) is not dict:
        return
    stated = {name for name, value in given["clusters"].items() if value is not None}
    if "count" in stated:
        message = "`clusters.count` and `clusters.take` settle the design. Leave this out, or `clusters.count`."
        yield from ((name, message) for name in ("budget", "method") if name in given)
        return
    if not given.keys() & {"precision", "budget", "sample_size"}:
        yield "precision", "Give a target: `precision`, a `budget` or both; or `clusters.count`."
    if not given.get("variables"):
        yield "variables", "Required: what the survey estimates, as columns or as guesses."
    if not stated & {"cost", "take", "max_take"}:
        message = (
            "Nothing is saved by clustering, so the best take would be 1. Give `clusters.cost`, what a cluster costs "
            "apart from its units; or a `clusters.take`."
        )
        yield "clusters", {"cost": [message]}


def check_measures(loaded: Mapping[str, Any], measures: Measures) -> None:
    """Refuse what cannot be worked out for the clusters of a request, or of its plan."""
    if (column := cluster_column(loaded)) is not None:
        refuse(_unfit(measures, rows_are_clusters="size" in column))
    elif "clusters" in loaded:
        refuse([Fault("/clusters/size", _SIZE_OR_ID)])


def _unfit(measures: Measures, rows_are_clusters: bool) -> Iterator[Fault]:
    if measures.estimator:
        yield Fault("/estimator", "The precision of calibrated weights is not worked out for clusters. Leave this out.")
    for j, variable in enumerate(measures.variables):
        if variable.of is None and variable.icc is None:
            yield Fault(
                f"/variables/{j}/icc", f"A guess needs its `icc`: how alike a cluster's units are. {_TYPICAL_ICC}"
            )
        elif variable.of is not None and rows_are_clusters:
            yield Fault(
                f"/variables/{j}",
                f"The rows are clusters, so they do not show how their units differ. Make {quoted(variable.name)} a "
                "guess with an `icc`: its `proportion`, or its `mean` and `sd`, may be columns. If the rows are units, "
                "give `clusters.id` in place of `clusters.size`.",
            )


def cluster_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    """For the clusters of a request, or of its plan."""
    column = cluster_column(loaded) or {}
    at = "/clusters" if "clusters" in loaded else f"{planned_scheme(loaded)[1]}/clusters"
    return [
        *wanted(column, "size", "number", _SIZE, at=at),
        *wanted(column, "id", "label", at=at),
        *wanted(loaded.get("clusters", {}), "cost", "number", ranges.MONEY, required=True, at=at),
    ]


def cluster_frame(loaded: Mapping[str, Any], units: Units) -> ClusterFrame | None:
    if (column := cluster_column(loaded)) is None:
        return None
    return ClusterFrame.of(units, ClusterSettings(**loaded.get("clusters", {}) | column), selection_of(loaded).min_size)


def cluster_sample(
    loaded: Mapping[str, Any], units: Units, ids: Any, frame: ClusterFrame, strata: Labels, options: Ints
) -> Outcome:
    """A design's own sample."""
    sample = ClusterDraw.of(frame, units, ids, strata, options, selection_of(loaded)).sample()
    return sample_outcome(loaded, ids, strata.values, sample)
