"""Draw the sample of a plan from a frame."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.frames.clustered import ClusterDraw
from strataplan.frames.selection import Sample, draw
from strataplan.methods.steps import examples
from strataplan.model.arrays import Ints
from strataplan.model.errors import listed, quoted
from strataplan.model.results import Notice
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas.answer import Outcome
from strataplan.schemas.listings import listing_sample
from strataplan.schemas.records import Records
from strataplan.schemas.responses.samples import SampleSchema
from strataplan.schemas.samples import Placed, SampleRequestSchema, place
from strataplan.schemas.selection import earlier_wave_assumed, planned_scheme, sample_outcome, scheme_of

_IN_ONE_STAGE = Notice(
    "two_stage_plan",
    "This is a two-stage plan, but each stratum's sample was drawn in one stage, with no regard to clusters. "
    'To draw its `sampled_clusters` from a frame of clusters, set `stage` to "clusters". '
    'If one stage was meant, set it to "units".',
)


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    if "within" in loaded:
        return listing_sample(loaded, scope.limits)
    placed = place(loaded, (), scope.limits)
    sample, counts = _drawn(placed)
    doubts = _doubts(loaded, placed, sample) if "strata" in loaded else ()
    sample = replace(sample, warnings=[*doubts, *placed.warnings, *sample.warnings])
    drawn = sample_outcome(loaded, placed.ids, placed.plan.ids, sample)
    table = Records(id=placed.plan.ids, population=placed.population, **counts)
    return replace(drawn, document={"seed": sample.seed, "strata": table, **drawn.document})


def _drawn(placed: Placed) -> tuple[Sample, dict[str, Ints]]:
    """The sample, and what it holds in each stratum."""
    frame = placed.units, placed.ids, placed.strata
    if placed.clusters is None or placed.options is None:
        return draw(*frame, placed.sizes, placed.selection), {"sample_size": placed.sizes}
    sample = ClusterDraw.of(placed.clusters, *frame, placed.options, placed.selection).sample()
    units = np.bincount(sample.drawn.stratum, sample.drawn.columns.get("take"), len(placed.sizes))
    return sample, {"sample_size": units.astype(np.intp), "sampled_clusters": placed.options[:, 0]}


def _doubts(loaded: Mapping[str, Any], placed: Placed, sample: Sample) -> Iterator[Notice]:
    """Where the draw is not what its plan supposed."""
    given, planned = loaded["strata"].given, planned_scheme(loaded)[0]
    if "sampled_clusters" not in given or planned:
        yield from _other_scheme(loaded, placed)
    elif "stage" not in loaded:
        yield _IN_ONE_STAGE
    else:
        yield from _other_first_stage(loaded["stage"], placed, sample)
    if placed.selection.already_selected is not None:
        if placed.plan.has_changed(placed.population).any():
            yield earlier_wave_assumed("The frame has changed since the plan")
        elif any(given.get("rule", ())):
            yield earlier_wave_assumed("These strata are cut by rules, which units cross as their values change")


def _other_scheme(loaded: Mapping[str, Any], placed: Placed) -> Iterator[Notice]:
    """The methods share one variance, so only what sets the probabilities counts."""
    given, used = loaded["strata"].given, _in_words(scheme_of(loaded))
    schemes = given.get("scheme", [None] * len(placed.sizes))
    promised = (given["has_precision"] | np.array([*map(bool, schemes)])) & (placed.sizes > 0)
    at_stake = np.flatnonzero(promised & (placed.sizes < placed.population)).tolist()
    if others := [h for h in at_stake if _in_words(schemes[h]) != used]:
        which = f" in {listed([placed.plan.ids[h] for h in others])}" * (len(others) < len(at_stake))
        yield Notice(
            "other_scheme",
            f"The plan's precision and cost{which} are those of a draw {_in_words(schemes[others[0]])}, but this draw "
            f"is {used}. They may be far off. `verify` tells what this draw delivers; `design` can plan for it.",
        )


def _in_words(scheme: Mapping[str, Any] | None) -> str:
    if not scheme or not scheme.keys() & {"size", "clusters"}:
        return "with equal probabilities"
    basis = f"in clusters by {quoted(*clusters.values())}" if (clusters := scheme.get("clusters")) else ""
    least = f" with sizes of at least {scheme['min_size']:.15g}" if scheme.get("min_size") else ""
    return (basis or f"by the size {quoted(scheme['size'])}") + least


def _other_first_stage(stage: str, placed: Placed, sample: Sample) -> Iterator[Notice]:
    partial = (placed.sizes > 0) & (placed.sizes < placed.population)
    with_certain = np.unique(sample.drawn.stratum[sample.drawn.certainty & partial[sample.drawn.stratum]])
    if stage == "units":
        difference = "this draw is of units, in one stage"
    elif placed.selection.size is None and partial.any():
        difference = "these clusters have equal probabilities, which serves only if they are equal in size"
    elif len(with_certain):
        difference = f"there are certain clusters in {listed([placed.plan.ids[h] for h in with_certain])}"
    else:
        return
    yield Notice(
        "other_scheme",
        f"A two-stage plan supposes clusters drawn by size, none of them certain, but {difference}. Its precision may "
        "be far off. `design` with `clusters` plans for the clusters as they are.",
    )


DRAW = Operation(
    "draw",
    "sample",
    "/v1/frames/samples",
    "Draw a plan's sample from a frame, in a way that anyone can check.",
    SampleRequestSchema(),
    SampleSchema,
    {
        "units": [{"firm": f"F{number:02}", **unit} for number, unit in enumerate(examples.UNITS, 1)],
        "id": "firm",
        "stratify_by": ["region"],
        "strata": [{"id": "north", "sample_size": 3}, {"id": "south", "sample_size": 2}],
        "selection": {"seed": "2027", "reserves": 1},
    },
    _answer,
)
