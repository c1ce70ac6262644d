"""Figures and verdicts as people read them, for the report and the terminal."""

import math
from collections.abc import Iterator
from itertools import compress
from operator import itemgetter
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.schemas.answer import Document, Outcome
from strataplan.writers import basis
from strataplan.writers.tables import plain

_NOT_DEFINED = "–"
# What a proof compares a plan with, by its draw. Cuts are sought as for a simple draw, so no proof covers them here.
_RIVALS = {"by_size": "whole-number allocation to these strata", "clusters": "choice of clusters and takes"}


def figure(value: Any) -> str:
    if not _is_known(value):
        return _NOT_DEFINED
    if type(value) is bool:
        return "yes" if value else "no"
    if type(value) is str:
        return value
    if abs(value) >= 1e15:
        return f"{value:.5g}"
    if value % 1 == 0 or abs(value) >= 1e5:
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.4g}"


def percent(value: Any) -> str:
    if not _is_known(value):
        return _NOT_DEFINED
    return f"{100 * value:.3g}%" if abs(value) < 1 else f"{100 * value:,.0f}%"


def margin(value: Any) -> str:
    return f"±{figure(value)}" if _is_known(value) else _NOT_DEFINED


def points(value: Any) -> str:
    """The margin of a share."""
    return f"±{percent(value)[:-1]}\N{NO-BREAK SPACE}points" if _is_known(value) else _NOT_DEFINED


def shares_of(answer: Outcome) -> set[str]:
    """The variables whose means are proportions."""
    design = answer.allocations[0].request.design
    return set(compress(design.names, design.proportions & design.divided))


def estimate_name(estimate: Document) -> str:
    place = "" if estimate["domain"] is None else f", {estimate['domain']} = {estimate['value']}"
    return f"{estimate['variable']}{place}"


def verdict(kind: str, document: Document) -> list[str]:
    """An answer in a few sentences, the main one first."""
    return [line for line in _VERDICTS.get(kind, _allocation)(document) if line]


def _allocation(document: Document) -> Iterator[str]:
    """What to select, whether the targets hold and on what terms, and how good the plan is known to be."""
    totals, rests_on = document["totals"], document["details"].get("basis")
    yield _size(document)
    judged = [met for met in plain(document["estimates"].columns["met"]) if met is not None]
    if judged and all(judged):
        yield "The precision target is met." if len(judged) == 1 else f"All {len(judged):,} precision targets are met."
    elif judged:
        yield f"Precision targets missed: {judged.count(False):,} of {len(judged):,}."
    if any(warning["code"] == "near_census" for warning in document["warnings"]):
        yield "But the plan, or one of its targets, asks for nearly every unit: read the warning."
    if rests_on:
        yield basis.calibration(document["details"])
        yield basis.in_brief(rests_on)
    elif "sampled_clusters" in totals:
        yield "This supposes that no cluster is certain to be drawn. If you can list the clusters, design from that."
    yield _simulation(document)
    if document["method"] != "evaluation":
        yield _claim(document, ", under that model" if rests_on and rests_on["values"] else "")
    yield _seed(document)


def _size(document: Document) -> str:
    totals, strata = document["totals"], document["strata"]
    draw = document["details"].get("basis", {}).get("draw")
    among = "" if totals["population"] is None else f" of {figure(totals['population'])}"
    where = f" in {figure(totals['sampled_clusters'])} clusters" if "sampled_clusters" in totals else ""
    if certain := sum(strata.columns.get("certain_clusters", ())):
        where += f" ({certain:,} certain)"
    where += f" in {_counted(len(strata), 'stratum', 'strata')}" if "variables" in document else ""
    cost = f"{'an expected' if draw in ('by_size', 'clusters') else 'a'} cost of {figure(totals['cost'])}"
    return f"{'About ' * (draw == 'clusters')}{figure(totals['sample_size'])}{among} units{where}, at {cost}."


def _simulated_ratios(document: Document) -> Floats:
    if not document.get("details", {}).get("replicates"):
        return np.empty(0)
    columns = document["estimates"].columns
    ratios = ratio(columns["simulated_standard_error"], columns["standard_error"], np.nan)
    return ratios[np.isfinite(ratios)]


def simulation_disagrees(document: Document) -> bool:
    """Whether some simulated error passes the formula's by a tenth, and by more than chance would."""
    if not (ratios := _simulated_ratios(document)).size:
        return False
    by_chance = math.sqrt(0.5 / document["details"]["replicates"])
    return bool(ratios.max() > 1 + max(0.1, 4 * by_chance))


def _simulation(document: Document) -> str:
    if not (ratios := _simulated_ratios(document)).size:
        return ""
    span = " to ".join(dict.fromkeys(f"{end:.2f}" for end in (ratios.min(), ratios.max())))
    doubt = ", so the formula promises too much" * simulation_disagrees(document)
    return f"In simulated samples, the errors were {span} times the formula's{doubt}."


def _claim(document: Document, proviso: str) -> str:
    diagnostics = document["diagnostics"]
    criterion = (diagnostics["criterion"] or "").replace("cv_squared", "sum of squared CVs").replace("_", " ")
    rival = "choice of cuts and whole sizes" if "by_strata_count" in document["details"] else "whole-number allocation"
    rival = _RIVALS.get(document["details"].get("basis", {}).get("draw"), rival)
    return {
        "optimal": f"No {rival} has a smaller {criterion}: this is proved{proviso}.",
        "feasible": f"Its {criterion} is within {percent(diagnostics['gap'])} of the best possible{proviso}.",
        "stationary": "It is the best that the search found, and is not proved the best.",
        "rule": "It follows a rule, and is not claimed to be the best.",
    }[str(diagnostics["status"])]


def _seed(document: Document) -> str:
    return "" if document.get("seed") is None else f"The sample was drawn with the seed {document['seed']}."


def _sample(document: Document) -> Iterator[str]:
    strata, reserves = document["strata"].columns, len(document["reserves"])
    drawn = f"{figure(strata['sample_size'].sum())} of {figure(strata['population'].sum())} units"
    if "cluster" in document["sample"].columns and "sampled_clusters" not in strata:
        # Drawn from a listing, whose clusters serve as the strata.
        where = _counted(int(np.count_nonzero(strata["sample_size"])), "cluster", "clusters")
    else:
        where = _counted(len(document["strata"]), "stratum", "strata")
    if "sampled_clusters" in strata:
        where = f"{_counted(strata['sampled_clusters'].sum(), 'cluster', 'clusters')} in {where}"
    yield f"{drawn} in {where}{f', and {reserves:,} in reserve' * bool(reserves)}."
    yield _seed(document)


def _comparison(document: Document) -> Iterator[str]:
    solved = [row for row in document["summary"] if row["cost"] is not None]
    results = [result for result in document["results"] if "strata" in result]
    if judged := any(met is not None for result in results for met in result["estimates"].columns["met"]):
        if best := min((row for row in solved if not row["targets_missed"]), key=itemgetter("cost"), default=None):
            yield f"The least cost that meets every target is {figure(best['cost'])}, by {best['method']}."
        else:
            yield "No method meets every target."
    # Where every method meets the targets, more precision than they ask is no merit.
    if (sharpest := document["most_precise"]) and (not judged or any(row["targets_missed"] for row in solved)):
        among = (
            "all the methods, which"
            if len(sharpest["among"]) == len(solved)
            else f"{', '.join(sharpest['among'])}, which"
        )
        measure = "largest CV" if sharpest["measure"] == "max_cv" else "sum of variances"
        claim = f"{sharpest['method']} is the most precise for its cost, by the {measure}"
        yield f"Of {among} cost about the same, {claim}."
    yield f"Methods that gave an allocation: {len(solved)} of {len(document['results'])}."


def _frontier(document: Document) -> Iterator[str]:
    low, high = (pick(document["points"], key=itemgetter("cost")) for pick in (min, max))
    costs = f"From a cost of {figure(low['cost'])} to {figure(high['cost'])}"
    if _is_known(high["max_cv"]):
        yield f"{costs}, the largest CV goes from {percent(low['max_cv'])} to {percent(high['max_cv'])}."
    else:
        yield f"{costs}, the sum of the variances goes from {figure(low['trace'])} to {figure(high['trace'])}."
    if least := document["least_cost"]:
        proof = "" if least["status"] == "optimal" else f" None can cost less than {figure(least['lower_bound'])}."
        which = "The least cost found" if proof else "The least cost"
        yield f"{which} that meets every precision target is {figure(least['cost'])}, by {least['method']}.{proof}"


def _summary(document: Document) -> Iterator[str]:
    strata = document["strata"]
    units = figure(sum(stratum["population"] for stratum in strata))
    yield f"{_counted(len(strata), 'stratum', 'strata')} of {units} units, from {document['units_used']:,} records."


def _preview(document: Document) -> Iterator[str]:
    width = _counted(len(document["columns"]), "column", "columns")
    yield f"{_counted(document['row_count'], 'row', 'rows')} and {width}."
    if strata := document["as_strata"]:
        read = (f"{one['heading']} as {one['read_as']}" for one in strata["columns"][:20] if one["read_as"])
        yield f"As a table of strata, it would read {', '.join(read)}."


def _stratification(document: Document) -> Iterator[str]:
    candidates = document["candidates"]
    yield f"The best of {_counted(len(candidates), 'candidate', 'candidates')} is {candidates[0]['name']}."


def _counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def _is_known(value: Any) -> bool:
    return value is not None and (not isinstance(value, float) or math.isfinite(value))


_VERDICTS = {
    "sample": _sample,
    "comparison": _comparison,
    "frontier": _frontier,
    "summary": _summary,
    "preview": _preview,
    "stratification": _stratification,
}
