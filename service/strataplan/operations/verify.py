"""What a plan delivers on a frame: by formula, and by simulating its real draw."""

from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np

from strataplan.frames.clustered import ClusterDraw
from strataplan.frames.estimates.delivery import Delivery
from strataplan.frames.estimates.simulation import simulated_errors
from strataplan.frames.estimates.survey import Survey
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.grouping import renumbered
from strataplan.frames.schemes.size_options import DrawBySize
from strataplan.frames.selection import replicates
from strataplan.methods.steps import examples
from strataplan.model import deadline
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Notice, listed, quoted, refuse
from strataplan.operations.operation import Operation, Scope
from strataplan.planning.evaluate import evaluate, judged
from strataplan.schemas import dump
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import terms_of
from strataplan.schemas.cluster_designs import check_measures
from strataplan.schemas.frame_plans import frame_plan
from strataplan.schemas.measures import measure_columns, measures_of, survey_of
from strataplan.schemas.responses.designs import VerificationSchema
from strataplan.schemas.samples import place
from strataplan.schemas.selection import cluster_column
from strataplan.schemas.verifications import VerificationRequestSchema, with_cells


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    terms, as_designed = terms_of(loaded, scope.limits), with_cells(loaded)
    measures = measures_of(loaded | ({"clusters": column} if (column := cluster_column(loaded)) else {}), scope.limits)
    check_measures(loaded, measures)
    placed = place(loaded, measure_columns(as_designed), scope.limits, to_draw=False)
    clusters, size = placed.clusters, placed.selection.sizes(placed.units)
    survey = survey_of(as_designed, measures, placed.units, terms, clusters.counts if clusters else None)
    given = loaded["strata"].given
    if "response_rate" not in loaded and given["rate"].min() < 1:
        survey = replace(survey, response_rate=given["rate"][placed.strata.codes])
    # A stratum that has lost all its units has nothing to estimate.
    kept, codes = renumbered(placed.strata.codes, len(placed.sizes))
    strata = Labels([placed.strata.values[h] for h in kept.tolist()], codes)
    refuse(_crossed_domains(survey, strata))
    drawable = np.bincount(codes, None if size is None else size > 0).astype(np.intp)
    sizes = placed.sizes[kept] if clusters else np.minimum(placed.sizes[kept], drawable)
    options = sizes[:, None] if placed.options is None else placed.options[kept]
    if clusters:
        options[:, 0] = np.minimum(options[:, 0], clusters.by_stratum(strata)[0])
    # The evaluation itself tells of small samples, and of what a changed frame does to the precision.
    told = "unsampled_stratum", "single_unit_sample", "frame_changed"
    warnings = [notice for notice in placed.warnings if notice.code not in told]
    if "sampled_clusters" in given and clusters is None:
        message = "This is a two-stage plan, but it is judged as drawn in one stage. To judge both, give `clusters`."
        warnings.append(Notice("other_scheme", message))
    what, field = ("clusters", "sampled_clusters") if clusters else ("units", "sample_size")
    asked = placed.sizes if placed.options is None else placed.options[:, 0]
    if (short := np.flatnonzero(options[:, 0] < asked[kept])).size:
        names = listed([strata.values[h] for h in short.tolist()])
        message = f"These strata have fewer {what} to draw than their samples, and are judged with all: {names}."
        warnings.append(Notice("sample_too_large", f"{message} To draw the plan, lower their `{field}`."))

    declared = np.array(given.get("take_all", [False] * len(placed.sizes)), bool)[kept]
    table = Tabulation.of(survey, strata, np.zeros(len(kept), np.intp), declared, terms)
    request, draw = terms.request(table.design), clusters if size is None else DrawBySize(size)
    if draw is None:
        evaluation = evaluate(request, sizes.astype(float), with_gains=survey.calibration is None)
    else:
        evaluation = judged(*Delivery.of(table, request, draw).of_options([*options]))
    outcome = frame_plan("verification", loaded, placed.units, table, evaluation, terms, draw, warnings)

    if count := loaded.get("replicates"):
        deadline.expect_long_call()
        scope.limits.check("max_cells", int(evaluation.solution.sizes.sum()) * len(survey.names), "/replicates")
        scope.stage("Simulating")
        rng = np.random.default_rng([*sha256((placed.selection.seed or "").encode()).digest()])
        if clusters is None:
            samples, cluster = replicates(placed.units, placed.ids, strata, sizes, placed.selection, count, rng), None
        else:
            stages = ClusterDraw.of(clusters, placed.units, placed.ids, strata, options, placed.selection)
            samples, cluster = stages.replicates(count, rng), stages.cluster
        whole = table.without_gaps(None if draw is None else draw.likeness)
        errors, done = simulated_errors(whole, strata, evaluation.request, samples, rng, cluster)
        outcome.document["estimates"].columns["simulated_standard_error"] = errors
        outcome.document["details"]["replicates"] = done
        if done < count:
            message = f"The deadline ended the simulation after {done:,} of {count:,} replicates."
            outcome.document["warnings"] += dump.warnings([Notice("deadline_reached", message)])
    return outcome


def _crossed_domains(survey: Survey, strata: Labels) -> Iterator[Fault]:
    for position, (name, labels) in enumerate(survey.domains.items()):
        last = np.empty(len(strata.values), np.intp)
        last[strata.codes] = labels.codes
        if (strays := np.flatnonzero(labels.codes != last[strata.codes])).size:
            yield Fault(
                f"/domains/{position}",
                f"Stratum {quoted(strata.values[strata.codes[strays[0]]])} lies in several values of {quoted(name)}. "
                "To judge a group that cuts across the strata, give it a variable of its own, with `where`.",
            )


VERIFY = Operation(
    "verify",
    "verification",
    "/v1/frames/verifications",
    "What a plan delivers on a frame, by formula and by simulating its real draw.",
    VerificationRequestSchema(),
    VerificationSchema,
    {
        "units": examples.UNITS,
        "stratify_by": ["region"],
        "strata": [{"id": "north", "sample_size": 3}, {"id": "south", "sample_size": 2}],
        "variables": ["turnover"],
        "replicates": 100,
    },
    _answer,
)
