"""The request to draw a sample, and its strata as a Plan."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from marshmallow import fields

from strataplan.frames.rules import Rule
from strataplan.frames.selection import Plan
from strataplan.model.errors import Fault, pointer, quoted, refuse
from strataplan.schemas import ranges
from strataplan.schemas.base import Columns, RequestSchema, TableField, repeats
from strataplan.schemas.fields import Choice, Flag, Names, Number, Text, described, require_objects
from strataplan.schemas.frames import Cuts
from strataplan.schemas.rules import RuleField
from strataplan.schemas.selection import SelectionSchema
from strataplan.schemas.units import FrameSchema


class PlannedStratumSchema(RequestSchema):
    """A stratum of a plan. The strata of any answer serve as they are: other fields are passed over."""

    id = Text(**described("A unique name: with `stratify_by`, the id that a summary gives it.", required=True))
    sample_size = Number(ranges.POPULATION, **described("How many units to draw.", required=True))
    rule = RuleField(**described("By column, what a unit of the stratum must meet; or that object as JSON text."))
    population = Number(
        ranges.POPULATION, **described("Its size in the plan. If that equals `sample_size`, all its units are taken.")
    )
    take_all = Flag(**described("Where no `population` is given: take all the units that it has."))
    sampled_clusters = Number(ranges.POPULATION, **described("How many to draw when `stage` is `clusters`."))
    clusters = Number(ranges.POPULATION, **described("Its clusters in the plan, for that stage."))

    def why_unknown(self, name: str, value: object) -> None:
        return None


class _PlannedStrata(TableField):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        require_objects(self.entries(value))
        known = [{name: row[name] for name in self.row.fields if row.get(name) is not None} for row in value]
        return super()._deserialize(known, attr, data, **kwargs)


class SampleRequestSchema(FrameSchema):
    """A frame, the strata of a plan, and how to draw."""

    id = Text(**described("The column of unique ids.", required=True))
    strata = _PlannedStrata(PlannedStratumSchema, **described("The strata and their sizes.", required=True))
    stratify_by = Names(**described("For strata without rules: the columns whose combinations make their ids."))
    cuts = Cuts()
    stage = Choice(
        ("clusters", "units"),
        **described(
            "For a two-stage plan: draw its `sampled_clusters` from a frame of clusters, or units in one stage."
        ),
    )
    selection = fields.Nested(SelectionSchema, **described("How to draw; by default, simple random samples."))


def build_rules(loaded: Mapping[str, Any]) -> list[Rule] | None:
    """None if the strata go by `stratify_by`."""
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


def build_plan(loaded: Mapping[str, Any]) -> Plan:
    strata: Columns = loaded["strata"]
    given, unknown = strata.given, np.full(strata.count, np.nan)
    ids, sizes, population = given["id"], given["sample_size"], given.get("population", unknown)
    refuse(_repeated(ids))
    take_all = np.where(np.isnan(population), np.array(given.get("take_all", False), bool), sizes == population)
    if loaded.get("stage") == "clusters":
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
