"""The answer for a plan whose figures come from a frame: a design's, or a verification's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from strataplan.frames.clustered import ClusterFrame, cluster_notices
from strataplan.frames.estimates import approximations
from strataplan.frames.estimates.delivery import UnequalDraw, uncalibrated_cvs
from strataplan.frames.estimates.notices import notices
from strataplan.frames.estimates.survey import Survey
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.selection import never_selected
from strataplan.frames.units import Units
from strataplan.model.design import EACH_STRATUM
from strataplan.model.errors import Fault, Notice, listed, refuse
from strataplan.model.results import Allocation
from strataplan.planning.terms import Terms
from strataplan.schemas import dump, settings
from strataplan.schemas.answer import Document, Outcome
from strataplan.schemas.selection import cluster_column, id_columns, selection_of


def frame_plan(
    kind: str,
    loaded: Mapping[str, Any],
    units: Units,
    table: Tabulation,
    allocation: Allocation,
    terms: Terms,
    draw: UnequalDraw | None,
    warnings: Sequence[Notice],
) -> Outcome:
    survey, selection = table.survey, selection_of(loaded)
    refuse(_uncalibrated_targets(loaded, table))
    size = selection.sizes(units)
    first = [*warnings, *notices(table, allocation, units), *approximations.notices(table, allocation, draw, size)]
    if size is not None:
        first += never_selected(size[survey.rows], dict(zip(survey.names, survey.expected.values, strict=True)))
    if isinstance(draw, ClusterFrame):
        first += cluster_notices(draw, table, allocation)
    first += _ids_as_amounts(loaded, survey, selection.size)
    if selection.weight is not None or "variance_stratum" in loaded["units"].headings():
        message = (
            "The rows are a sample, but are planned as if they were the whole population, so the precision shown "
            "leaves out its error. To plan a new survey from an earlier one, give the frame, and this as `history`."
        )
        first.append(Notice("sample_as_frame", message))
    # Outside a subgroup there is rightly no spread; and `uncertain_response` supposes equal weights.
    beside_the_point = {
        "no_spread": bool(survey.subgroups),
        "uncertain_response": any(notice.code == "unequal_weights" for notice in first),
    }
    rest = [notice for notice in allocation.warnings if not beside_the_point.get(notice.code)]
    allocation = replace(allocation, warnings=[*first, *rest])
    document = dump.allocation(allocation)
    basis = {
        "values": {variable.name: survey.source(variable) for variable in survey.measures.variables},
        "draw": "clusters" if cluster_column(loaded) else "simple" if size is None else "by_size",
        "size": selection.size,
        "estimator": loaded.get("estimator"),
    }
    details = {**document["details"], "basis": basis}
    if survey.learnt:
        details["models"] = survey.learnt.models
    if survey.calibration:
        details["calibration"] = _calibration(survey)
        document["estimates"].columns["uncalibrated_cv"] = uncalibrated_cvs(table, allocation.solution, terms, draw)
    document |= {"details": details, "variables": settings.table_variables(allocation.request)}
    return Outcome(kind, document, [allocation], {"fits": survey.learnt.fits} if survey.learnt else {})


def _ids_as_amounts(loaded: Mapping[str, Any], survey: Survey, size: str | None) -> Iterator[Notice]:
    amounts = {name for variable in survey.measures.variables for name in variable.columns}
    amounts |= {size or "", (cluster_column(loaded) or {}).get("size", "")}
    if slips := [name for name in id_columns(loaded) if name in amounts]:
        yield Notice("unusual_value", f"The `id`, {listed(slips)}, is also used as a size or a variable. Check both.")


def _uncalibrated_targets(loaded: Mapping[str, Any], table: Tabulation) -> Iterator[Fault]:
    """Only a union of calibration groups has the error of its residuals."""
    if table.survey.calibration and table.survey.calibration.groups < len(table.strata.values):
        message = (
            "Weights are calibrated within `domains`, so a single stratum's estimate does not gain by it. Name the "
            "columns of the groups that need targets in `domains`, and set the targets on those."
        )
        for position, entry in enumerate(loaded.get("precision", ())):
            if entry.get("domain") == EACH_STRATUM and EACH_STRATUM not in table.survey.domains:
                yield Fault(f"/precision/{position}/domain", message)


def _calibration(survey: Survey) -> list[Document]:
    assert survey.calibration is not None
    names, groups = (
        survey.calibration.names,
        zip(survey.calibration_groups(), survey.calibration.totals().tolist(), strict=True),
    )
    return [
        {"domains": domains, "population": round(count), "totals": dict(zip(names, totals, strict=True))}
        for domains, (count, *totals) in groups
    ]
