"""What a plan takes for granted, in sentences that a reviewer can check."""

from collections.abc import Iterator

from strataplan.model.errors import quoted
from strataplan.schemas.answer import Outcome
from strataplan.writers.basis import SIMPLE_DRAW
from strataplan.writers.wording import figure, percent

_GUESSED = (
    ("proportion", "a guessed share", percent),
    ("mean", "a guessed mean", figure),
    ("sd", "a standard deviation", figure),
    ("per_unit", "a count per unit", figure),
    ("icc", "an intraclass correlation", figure),
)


def of(answer: Outcome) -> Iterator[str]:
    request = answer.allocations[0].request
    design, options = request.design, request.options
    rests_on = answer.document["details"].get("basis")
    yield from _of_guesses(answer) if rests_on else _of_table(answer)
    if rests_on and rests_on["draw"] == "simple" and answer.loaded.get("selection", {}).get("method") == "systematic":
        yield "The sample was drawn systematically, and no credit is taken for its order."
    estimands = " and ".join(f"{estimand}s" for estimand in dict.fromkeys(design.estimands)) or "totals"
    correction = "with" if options.fpc else "without"
    yield f"Standard errors are those of {estimands}, {correction} the finite population correction."
    if (design.response_rate < 1).any():
        yield (
            "Within a stratum, response has nothing to do with the survey's values, and the respondents are as many as "
            "expected. The bias that comes when respondents differ from the others is not covered."
        )
    else:
        yield "Every unit that is drawn responds."
    has_effects = (design.design_effect != 1).any()
    yield "Design effects are as listed for each stratum." if has_effects else "There is no further design effect."
    if answer.kind in ("allocation", "design") and not (rests_on and rests_on["draw"] == "clusters"):
        least = f"{options.min_per_stratum} units"
        least += f", and enough for {options.min_respondents:g} respondents" if options.min_respondents else ""
        yield f"A stratum's sample has at least {least}, unless the stratum is smaller or has bounds of its own."
    if options.take_all_up_to:
        yield f"Strata of up to {options.take_all_up_to:,} units are taken whole."
    fixed = f", and a fixed cost of {figure(design.fixed_cost)}" if design.fixed_cost else ""
    yield f"The cost counts everything that is drawn, whether it responds or not{fixed}."


def _of_table(answer: Outcome) -> Iterator[str]:
    """A plan made from a frame says this under what its precision rests on."""
    if "sampled_clusters" in answer.document["totals"]:
        yield (
            "In each stratum, clusters are drawn at random, and then the same take of units in each. "
            "The clusters of a stratum are taken to be of equal size, so none is certain."
        )
    else:
        yield SIMPLE_DRAW
    divisor = answer.allocations[0].request.options.sd_divisor.replace("-", " − ")
    yield f"The means and spreads given are taken as the population's own. Spreads have divisor {divisor}."


def _of_guesses(answer: Outcome) -> Iterator[str]:
    for entry in answer.document.get("settings", {}).get("frame", {}).get("variables", ()):
        figures = [
            f"{words} {f'from the column {quoted(given)}' if isinstance(given, str) else f'of {show(given)}'}"
            for field, words, show in _GUESSED
            if (given := entry.get(field)) is not None
        ]
        if figures:
            yield f"{quoted(entry['name'])} has {' and '.join(figures)}."
