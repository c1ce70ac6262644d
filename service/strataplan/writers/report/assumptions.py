"""What a plan takes for granted, in sentences that a reviewer can check."""

from collections.abc import Iterator

from strataplan.model.errors import listed
from strataplan.schemas.answer import Outcome
from strataplan.writers.wording import figure


def of(answer: Outcome) -> Iterator[str]:
    request = answer.allocations[0].request
    design, options = request.design, request.options
    yield _drawing(answer)
    correction = "with" if options.fpc else "without"
    yield f"Standard errors are those of {options.estimand}s, {correction} the finite population correction."
    yield from _values(answer)
    if (design.response_rate < 1).any():
        yield (
            "Within a stratum, response has nothing to do with the survey's values, and the respondents are as many as "
            "expected. The bias that comes when respondents differ from the others is not covered."
        )
    else:
        yield "Every unit that is drawn responds."
    has_effects = (design.design_effect != 1).any()
    yield "Design effects are as listed for each stratum." if has_effects else "There is no further design effect."
    if answer.kind != "evaluation":
        least = f"{options.min_per_stratum} units"
        least += f", and enough for {options.min_respondents:g} respondents" if options.min_respondents else ""
        yield f"A stratum's sample has at least {least}, unless the stratum is smaller or has bounds of its own."
    if options.take_all_up_to:
        yield f"Strata of up to {options.take_all_up_to:,} units are taken whole."
    fixed = f", and a fixed cost of {figure(design.fixed_cost)}" if design.fixed_cost else ""
    yield f"The cost counts everything that is drawn, whether it responds or not{fixed}."


def _drawing(answer: Outcome) -> str:
    if "sampled_clusters" in answer.document["totals"]:
        return (
            "In each stratum, clusters are drawn at random, and then the same take of units in each. "
            "The clusters of a stratum are taken to be of equal size."
        )
    if (method := answer.loaded.get("selection", {}).get("method", "simple")) != "simple":
        return f"The sample was drawn by the method {method}, but the precision shown is a simple random sample's."
    return "Each stratum's units are a simple random sample, drawn without replacement."


def _values(answer: Outcome) -> Iterator[str]:
    request = answer.allocations[0].request
    if answer.kind != "design":
        divisor = request.options.sd_divisor.replace("-", " − ")
        yield f"The means and spreads given are taken as the population's own. Spreads have divisor {divisor}."
        return
    if known := [*answer.loaded.get("residuals", ())]:
        yield f"The survey's values of {listed(known)} differ from the frame's by the residuals in the request."
    if exact := [name for name in request.design.names if name not in known]:
        yield f"The survey's values of {listed(exact)} are the frame's own. Any difference makes it less precise."
