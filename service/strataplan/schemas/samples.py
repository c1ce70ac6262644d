"""The request to draw a sample, and its plan placed on the frame."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from strataplan.frames.clustered import ClusterFrame
from strataplan.frames.grouping import strata_of
from strataplan.frames.rules import Rule
from strataplan.frames.selection import Plan, Selection
from strataplan.frames.units import Units
from strataplan.model.arrays import Ints
from strataplan.model.design import Labels
from strataplan.model.errors import MAX_FAULTS, Fault, listed, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.model.results import Notice
from strataplan.schemas import ranges
from strataplan.schemas.base import Columns, RequestSchema, TableField, repeats
from strataplan.schemas.cluster_designs import cluster_columns, cluster_frame
from strataplan.schemas.fields import Choice, Flag, Names, Number, Range, Text, described, require_objects
from strataplan.schemas.frames import Cuts, label_columns
from strataplan.schemas.rules import RuleField, rule_columns
from strataplan.schemas.selection import (
    IdColumns,
    SchemeField,
    SelectionSchema,
    check_selection,
    cluster_column,
    selection_columns,
    selection_of,
)
from strataplan.schemas.spreads import SPREADS
from strataplan.schemas.units import FrameSchema, Wanted

# A stratum with any of these had its precision worked out. Their values are not read.
SIGNS_OF_PRECISION = (*SPREADS, "continuous_size")
# A table's reader hands these over as they are written.
UNCHECKED = (*SIGNS_OF_PRECISION, "response_rate")
# With `within`, the strata are a sample of clusters, and only these are read.
OF_SAMPLED_CLUSTERS = ("stratum", "probability", "weight", "cluster_size", "rank", "variance_stratum", "variance_unit")
OF_BOTH = ("id", "take", "sampled_clusters")
WITHIN_ADVICE = "If it is a sample of clusters, give `within`, the listing's column of their ids."


class PlannedStratumSchema(RequestSchema):
    """A stratum of a plan, or with `within` a sampled cluster. Other fields of an answer's are passed over."""

    id = Text(**described("A unique name: with `stratify_by`, the id that a summary gives it.", required=True))
    sample_size = Number(ranges.POPULATION, **described("How many units to draw. Required, except with `within`."))
    rule = RuleField(**described("By column, what a unit of the stratum must meet; or that object as JSON text."))
    population = Number(
        ranges.POPULATION, **described("Its size in the plan. If that equals `sample_size`, all its units are taken.")
    )
    take_all = Flag(**described("Where no `population` is given: take all the units that it has."))
    sampled_clusters = Number(ranges.POPULATION, **described("How many clusters to draw, in a plan of two stages."))
    clusters = Number(ranges.POPULATION, **described("Its clusters in the plan."))
    take = Number(ranges.RESPONDENTS, **described("How many units to draw in a cluster."))
    scheme = SchemeField()
    stratum = Text(**described("With `within`: the cluster's stratum."))
    probability = Number(Range(1e-30, 1, positive=True), **described("With `within`: used if there is no `weight`."))
    weight = Number(Range(1, 1e30), **described("With `within`: the cluster's weight."))
    cluster_size = Number(ranges.POPULATION, **described("With `within`: its units in the frame of clusters."))
    rank = Number(ranges.POSITIVE_COUNT, **described("With `within`: it is a reserve, with this place."))
    variance_stratum = Number(ranges.COUNT, **described("With `within`: as the first stage gave it."))
    variance_unit = Number(ranges.COUNT, **described("With `within`: as the first stage gave it."))

    def why_unknown(self, name: str, value: object) -> None:
        return None


class _PlannedStrata(TableField):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        require_objects(self.entries(value))
        if data and "within" in data:
            return self._only((*OF_BOTH, *OF_SAMPLED_CLUSTERS), value)
        # A plan may have columns of its own that happen to be called `scheme` or `take`.
        names = {*self.row.fields} - {*OF_SAMPLED_CLUSTERS}
        if not any(str(row.get("scheme")).lstrip().startswith("{") for row in value):
            names.remove("scheme")
        if all(row.get("sampled_clusters") is None for row in value):
            names.remove("take")
        strata = self._only(names, value)
        if sizeless := [h for h, row in enumerate(value) if row.get("sample_size") is None]:
            message = "Required." + f" {WITHIN_ADVICE}" * ("probability" in value[0])
            raise ValidationError({h: {"sample_size": [message]} for h in sizeless[:MAX_FAULTS]})
        judged = [any(row.get(name) is not None for name in SIGNS_OF_PRECISION) for row in value]
        rates = [_rate(row.get("response_rate")) for row in value]
        return Columns(strata.count, strata.given | {"has_precision": np.array(judged), "rate": np.array(rates)})

    def _only(self, names: Collection[str], rows: list[dict[str, Any]]) -> Columns:
        known = [{name: row[name] for name in names if row.get(name) is not None} for row in rows]
        columns: Columns = super()._deserialize(known, None, None)
        return columns


def _rate(cell: Any) -> float:
    """A saved table gives it as text. A draw does not need it, so none is refused."""
    try:
        return rate if 0 < (rate := float(cell)) < 1 else 1.0
    except (TypeError, ValueError, OverflowError):
        return 1.0


class PlanSchema(FrameSchema):
    """A frame, the strata of a plan, and how to draw."""

    id = IdColumns()
    strata = _PlannedStrata(PlannedStratumSchema, **described("The strata and their sizes.", required=True))
    stratify_by = Names(**described("For strata without rules: the columns whose combinations make their ids."))
    cuts = Cuts()
    selection = fields.Nested(
        SelectionSchema, **described("How to draw; by default as the plan's `scheme` says, or else simply at random.")
    )


class SampleRequestSchema(PlanSchema):
    """A frame, the strata of a plan or one sample size, and how to draw."""

    strata = _PlannedStrata(PlannedStratumSchema, **described("The strata and their sizes."))
    sample_size = Number(
        ranges.POSITIVE_COUNT,
        **described("In place of `strata`: how many to draw from the frame, or from each `stratify_by` group."),
    )
    stage = Choice(
        ("clusters", "units"),
        **described(
            "For a two-stage plan: draw its `sampled_clusters` from a frame of clusters, or units in one stage."
        ),
    )
    within = IdColumns("The units are a listing, and `strata` a sample of clusters: the column with their ids.")

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from super().conflicts(given)
        if "within" in given:
            if "strata" not in given:
                yield "strata", "Required with `within`: the sample of clusters."
            for name in given.keys() & {"sample_size", "stratify_by", "cuts", "stage"}:
                yield name, "With `within`, the sample of clusters settles what is drawn. Leave this out."
        elif "strata" in given and "sample_size" in given:
            yield "sample_size", "Give this or `strata`, not both: a plan has its own sizes."
        elif "strata" not in given and "sample_size" not in given:
            yield "strata", "Required, unless `sample_size` says how many to draw."
        elif "strata" not in given and "stage" in given:
            yield "stage", "It needs a two-stage plan as `strata`."


@dataclass(frozen=True)
class Placed:
    """A plan on a frame. The arrays follow `strata.values`."""

    plan: Plan
    units: Units
    ids: Any
    strata: Labels
    population: Ints
    sizes: Ints
    selection: Selection
    clusters: ClusterFrame | None
    options: Ints | None  # with clusters: how many to draw, and the take. `sizes` are then as the plan states them
    warnings: Sequence[Notice]


def place(loaded: Mapping[str, Any], columns: Sequence[Wanted], limits: Limits, to_draw: bool = True) -> Placed:
    """Read the frame, with these further columns, and find each unit's stratum and the sizes to draw.

    A plan that is only judged may ask for more clusters than the frame has.
    """
    selection, plan = selection_of(loaded), _plan(loaded) if "strata" in loaded else None
    rules = _rules(loaded)
    placing = label_columns(loaded) if rules is None else rule_columns(rules)
    limits.check("max_variables", len(placing), "/strata")
    limits.check("max_cells", len(placing) * len(plan.ids if plan else ()), "/strata")
    units = loaded["units"].read([*selection_columns(loaded), *cluster_columns(loaded), *placing, *columns], limits)
    ids, stratify_by, warnings = check_selection(loaded, units), loaded.get("stratify_by", ()), []
    if plan is not None and rules is not None:
        strata = plan.by_rules(rules, units, ids)
        if loaded.keys() & {"stratify_by", "cuts"}:
            message = "The strata's rules place the units, so `stratify_by` and `cuts` are not used."
            warnings.append(Notice("rules_used", message))
    else:
        everyone = Labels(["all"], np.zeros(units.count, np.intp))
        groups = strata_of(units, stratify_by, loaded.get("cuts", {}), limits) if stratify_by else everyone
        plan = plan or Plan.of_one_size(groups.values, loaded["sample_size"])
        strata = plan.by_labels(groups, stratify_by, units, ids)
    clusters, size = cluster_frame(loaded, units), selection.sizes(units)
    population = np.bincount(strata.codes, clusters.counts if clusters else None, len(plan.ids)).astype(np.intp)
    drawable = population if size is None else np.bincount(strata.codes[size > 0], minlength=len(plan.ids))
    if "strata" not in loaded and len(small := np.flatnonzero(drawable < plan.sizes)):
        message = f"These groups have fewer than {loaded['sample_size']:,} units to draw, and are taken whole"
        warnings.append(Notice("small_group", f"{message}: {listed([plan.ids[h] for h in small])}."))
        plan = replace(plan, sizes=np.minimum(plan.sizes, drawable))
    sizes = plan.sizes_for(drawable)
    warnings += plan.warnings(population, sizes)
    options = None
    if clusters is not None:
        options = _cluster_options(loaded["strata"], plan, clusters, strata, to_draw)
        warnings += clusters.warnings(strata, selection)
    return Placed(plan, units, ids, strata, population, sizes, selection, clusters, options, warnings)


def _cluster_options(table: Columns, plan: Plan, frame: ClusterFrame, strata: Labels, to_draw: bool) -> Ints:
    """Where the plan has all of a stratum's clusters or units, it has all that there are now."""
    unknown, asked, (available, largest) = np.full(table.count, np.nan), frame.settings, frame.by_stratum(strata)
    count, take = (table.given.get(name, unknown) for name in ("sampled_clusters", "take"))
    count = np.where(plan.take_all | (count == table.given.get("clusters", unknown)), available, count)
    count = np.where(np.isnan(count), np.minimum(available, asked.count or np.nan), count)
    take = np.where(plan.take_all | (count == 0), largest, np.where(np.isnan(take), asked.take or np.nan, take))
    for name, wrong, complaint in (
        ("sampled_clusters", np.isnan(count), "needs this, since clusters are drawn"),
        (
            "sampled_clusters",
            to_draw & (count > available),
            "has {available} clusters with units in this frame, too few for this",
        ),
        ("sampled_clusters", (count == 0) & (available > 0), "has clusters with units, so at least one must be drawn"),
        ("take", (count > 0) & ~((take >= 1) & (take % 1 == 0)), "needs a whole take of 1 or more"),
    ):
        refuse(
            Fault(
                pointer("strata", h, name), f"Stratum {quoted(plan.ids[h])} {complaint.format(available=available[h])}."
            )
            for h in np.flatnonzero(wrong)
        )
    return np.column_stack([count, take]).astype(np.intp)


def _rules(loaded: Mapping[str, Any]) -> list[Rule] | None:
    """None if the strata go by `stratify_by`."""
    if "strata" not in loaded:
        return None
    strata: Columns = loaded["strata"]
    rules, ids = strata.given.get("rule"), strata.given["id"]
    if rules is None and "stratify_by" not in loaded:
        refuse([Fault("/stratify_by", "Required, since the strata have no `rule`: the columns that make their ids.")])
    refuse(
        Fault(pointer("strata", h, "rule"), f"Stratum {quoted(ids[h])} has no rule, but others do. Give each one.")
        for h, rule in enumerate(rules or ())
        if rule is None
    )
    return rules


def _plan(loaded: Mapping[str, Any]) -> Plan:
    strata: Columns = loaded["strata"]
    given, unknown = strata.given, np.full(strata.count, np.nan)
    ids, sizes, population = given["id"], given["sample_size"], given.get("population", unknown)
    refuse(_repeated(ids))
    # Drawn by size, a stratum that is taken whole still leaves out its units of size 0.
    by_flag = np.isnan(population) | np.array([bool(scheme) for scheme in given.get("scheme", [None])])
    take_all = (by_flag & np.array(given.get("take_all", False), bool)) | (sizes == population)
    if loaded.get("stage") == "clusters" and cluster_column(loaded) is None:
        sizes, population = given.get("sampled_clusters", unknown), given.get("clusters", unknown)
        refuse(
            Fault(
                pointer("strata", h, "sampled_clusters"), "Required when `stage` is `clusters`: use a two-stage plan."
            )
            for h in np.flatnonzero(np.isnan(sizes))
        )
        take_all |= sizes == population
    return Plan(ids, sizes.astype(np.intp), population, take_all)


def _repeated(ids: list[str]) -> Iterator[Fault]:
    for h, name in repeats(ids):
        yield Fault(pointer("strata", h, "id"), f"An earlier stratum has the id {quoted(name)} too.")
