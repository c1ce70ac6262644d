"""What a plan's precision rests on, in words: the model of the values, the draw and the estimator."""

from collections import defaultdict
from collections.abc import Iterator

from strataplan.model.errors import listed, quoted
from strataplan.schemas.answer import Document

_MOST_TOTALS = 4
SIMPLE_DRAW = "Each stratum's units are a simple random sample, drawn without replacement."
# By the source of a variable's values: a phrase for the verdict, and a sentence for the report.
_VALUES = {
    "frame": (
        "the frame's own values of {}",
        "The survey's values of {} are taken to be the frame's own. Any difference makes it less precise.",
    ),
    "residuals": (
        "the frame's values of {} with the drift given",
        "The survey's values of {} differ from the frame's at random, by the drift given.",
    ),
    "guess": (
        "the guess for {}",
        "The values of {} are guessed. If they vary more than was guessed, the survey is less precise.",
    ),
    "history": (
        "a model of {} learnt from the history",
        "The values of {} follow a model learnt from the history. It cannot foresee outliers that the history missed.",
    ),
}
_DRAWS = {
    "simple": ("a simple random draw", SIMPLE_DRAW),
    "by_size": (
        "a draw in proportion to {}",
        "Each stratum's units are drawn in proportion to {}, and the largest may be certain. The cost is an "
        "expected value, and no credit is taken for sorting.",
    ),
    "clusters": (
        "a draw of clusters by size",
        "Clusters are drawn in proportion to their size, and then units in each. A certain cluster gets a take in "
        "proportion to its size, and one shorter than the take is taken whole. "
        "The units and the cost are expected values.",
    ),
}


def in_brief(basis: Document) -> str:
    values = [_VALUES[source][0].format(listed(names)) for source, names in _by_source(basis).items()]
    draw = _DRAWS[basis["draw"]][0].format(quoted(basis["size"]))
    return f"The precision rests on {', on '.join(values)}, and on {draw}." if values else ""


def in_full(details: Document) -> Iterator[tuple[str, str]]:
    """Each subject, with its sentences."""
    basis = details["basis"]
    if sources := _by_source(basis):
        yield "The values", " ".join(_VALUES[source][1].format(listed(names)) for source, names in sources.items())
    yield "The draw", _DRAWS[basis["draw"]][1].format(quoted(basis["size"]))
    plain = "Each answer has its design weight, raised for nonresponse within its stratum. No calibration is assumed."
    yield "The estimator", calibration(details) or plain


def calibration(details: Document) -> str:
    if not (estimator := details["basis"]["estimator"]):
        return ""
    group = details["calibration"][0]
    if group["domains"]:
        totals = f"{listed([*group['totals']])} within each value of {listed([*group['domains']])}"
    else:
        totals = ", ".join(
            f"{quoted(name)} ({total:,.12g})" for name, total in [*group["totals"].items()][:_MOST_TOTALS]
        )
        totals += " and others" * (len(group["totals"]) > _MOST_TOTALS)
    how = "a ratio estimator, to the frame's" if "ratio" in estimator else "regression, to the frame's count and"
    return f"The precision needs calibration: fit the weights by {how} total of {totals}."


def _by_source(basis: Document) -> dict[str, list[str]]:
    names = defaultdict(list)
    for name, source in basis["values"].items():
        names[source].append(name)
    return names
