"""The requests for summaries and for candidate stratifications."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from strataplan.frames.units import Units
from strataplan.model.errors import Fault, pointer, quoted, refuse, suggestion
from strataplan.model.limits import Limits
from strataplan.schemas import ranges
from strataplan.schemas.design import OptionsSchema
from strataplan.schemas.fields import Flag, Named, Names, Number, PerVariable, Range, Text, described
from strataplan.schemas.history import assurance_field
from strataplan.schemas.units import FrameSchema, Wanted, wanted


class _CutPoints(PerVariable):
    def check(self, value: Any) -> list[float]:
        if value == []:
            raise ValidationError("Give at least one cut.")
        points: list[float] = np.atleast_1d(super().check(value)).tolist()
        if any(low >= high for low, high in pairwise(points)):
            raise ValidationError("The cuts must rise, each above the one before.")
        return points


class Cuts(Named):
    def __init__(self) -> None:
        about = "By numeric `stratify_by` column, the cuts between its bands, such as 9 and 49. "
        about += "A band includes its upper cut."
        super().__init__(_CutPoints(ranges.LEVEL), **described(about))


class SummaryRequestSchema(FrameSchema):
    """Unit records, and how to group them into strata."""

    variables = Names(
        may_be_empty=True,
        **described("The columns that hold the survey variables. Without any, units are only counted."),
    )
    stratify_by = Names(**described("The columns whose combinations make the strata.", required=True))
    domains = Names(may_be_empty=True, **described("Columns to carry over as domains. No stratum may straddle two."))
    weight = Text(**described("The column of sampling weights, when the records are a sample."))
    covariance = Flag(**described("Give each stratum a `covariance` matrix in place of `sd`."))
    cuts = Cuts()
    population = Text(**described("The column with the size of each record's stratum, when the records are a pilot."))
    cluster = Text(**described("The column of cluster ids. Each stratum then gets `clusters` and `icc`."))
    assurance = assurance_field()

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        yield from super().conflicts(given)
        if "assurance" in given and not given.keys() & {"weight", "population"}:
            yield "assurance", "This is for a sample: give `weight` or `population`. A frame's spreads are exact."
        elif "assurance" in given and not given.get("variables"):
            yield "assurance", "This raises the spreads of `variables`, and there are none."


class PreviewRequestSchema(FrameSchema):
    """A frame, or a table of strata."""


class StratificationRequestSchema(FrameSchema):
    """Unit records, and the size of the sample and of the stratification."""

    variables = Names(**described("The columns that hold the survey variables.", required=True))
    sample_size = Number(ranges.COUNT, **described("The total sample at which candidates are compared.", required=True))
    strata_count = Number(Range(1, 1000, whole=True), **described("The strata in each built candidate.", required=True))
    candidates = Names(may_be_empty=True, **described("Columns that hold the caller's own stratifications."))
    options = fields.Nested(OptionsSchema, **described("The options of each candidate's allocation."))


def label_columns(loaded: Mapping[str, Any]) -> list[Wanted]:
    """The columns of `stratify_by` and `domains`. Those that `cuts` names are read as numbers."""
    cuts, stratify_by = loaded.get("cuts", {}), loaded.get("stratify_by", ())
    refuse(
        Fault(pointer("cuts", name), f"{quoted(name)} is not in `stratify_by`.{suggestion(name, stratify_by)}")
        for name in cuts
        if name not in stratify_by
    )
    columns = [*wanted(loaded, "stratify_by", "label"), *wanted(loaded, "domains", "label")]
    return [replace(own, kind="number") if own.name in cuts else own for own in columns]


def read_units(loaded: Mapping[str, Any], limits: Limits) -> Units:
    """The columns of a summary or a stratification."""
    limits.check("max_variables", len(loaded.get("variables", ())), "/variables")
    columns = [
        *wanted(loaded, "variables", "number"),
        *wanted(loaded, "weight", "number", ranges.SAMPLING_WEIGHT, required=True),
        *wanted(loaded, "population", "number", ranges.POPULATION),
        *label_columns(loaded),
        *wanted(loaded, "candidates", "label"),
        *wanted(loaded, "cluster", "label"),
    ]
    units: Units = loaded["units"].read(columns, limits)
    return units
