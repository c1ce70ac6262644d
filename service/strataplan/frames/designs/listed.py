"""The sizes for a draw by size or in clusters, where each stratum has a list of options and one is chosen from each.

The lists are too long to search whole. A choice from a coarse grid prices each row of the goal. At those prices an
option has a value, its cost plus its priced variances, and the strata's least values add up to a bound on every choice
(Everett 1963). The options of least value join the grid until the prices settle. A better choice can then use only
options whose value is within the gap of their stratum's least, so the last search takes those.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from strataplan.frames.clustered import ClusterFrame
from strataplan.frames.estimates.delivery import Delivery, UnequalDraw
from strataplan.frames.estimates.series import goal_rows
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.schemes.stratum import OptionList, Shortlist
from strataplan.methods.many_targets import BETHEL, MINIMAX
from strataplan.methods.steps.allocate import allocate
from strataplan.methods.steps.method import Method
from strataplan.methods.steps.proof import status_of
from strataplan.methods.steps.spending import Spending
from strataplan.methods.weighted import EXTENDED_NEYMAN
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, Sparse, sparse
from strataplan.model.errors import Fault, Infeasible, refuse, rounded_up
from strataplan.model.estimates import estimate
from strataplan.model.request import Request
from strataplan.model.results import Allocation, Solution
from strataplan.model.variance import TIE, TOLERANCE
from strataplan.planning.evaluate import judged
from strataplan.solvers import choices, rounding

# The options of a stratum in the first search, and at most in later ones; and of all strata, in those.
_GRID, _SHORTLIST, _ALL_SHORTLISTS = 48, 1500, 150_000
# A round adds so many of each stratum's best options, until the prices settle or the gap is so small a share.
_ROUNDS, _NEAREST, _NEAR_ENOUGH = 16, 12, 5e-4
# Halving the logarithm of a factor of up to e⁸ either way so often finds it to within 0.1%.
_WIDEST, _HALVINGS = 8.0, 14


def sized_for_draw(method: Method, table: Tabulation, request: Request, draw: UnequalDraw) -> Allocation:
    delivery = searched = Delivery.of(table, request, draw)
    if isinstance(draw, ClusterFrame) and draw.settings.count is not None:
        return judged(*delivery.of_options([scheme.fullest() for scheme in delivery.schemes]))
    if request.goal == "sample_size" and np.any(table.survey.cost != 1):
        searched = Delivery.of(replace(table, survey=replace(table.survey, cost=1.0)), request, draw)
    _require_reachable(searched)
    optimises = method in (BETHEL, MINIMAX) or (method is EXTENDED_NEYMAN and request.goal != "precision")
    if optimises and request.options.rounding == "auto" and not request.parameters.get("domain_limits"):
        drawn, solution = _Search.of(searched).best(delivery)
    else:
        drawn, solution = delivery.of_options(_by_rule(method, delivery))
    return allocate(replace(method, solve=lambda _: solution), drawn)


@dataclass(frozen=True)
class _Search:
    delivery: Delivery
    rows: Sparse  # the goal's, over stratum × series + series
    budget: float | None  # for the strata; a sample size is a budget at a cost of 1

    @classmethod
    def of(cls, delivery: Delivery) -> "_Search":
        request = delivery.request
        budget = None if request.goal == "precision" else Spending.of(request).total
        return cls(delivery, goal_rows(request) @ delivery.series.estimates, budget)

    def best(self, delivery: Delivery) -> tuple[Request, Solution]:
        """`delivery` has the real costs."""
        lists, chosen, bound = self.searched()
        options = [own.options[0] for own in _picked(lists, chosen)]
        request, solution = delivery.of_options(_topped_up(options, delivery))
        assert solution.scheme is not None
        level = float((goal_rows(request) @ solution.scheme.variances).max(initial=0))
        cost = request.design.cost(solution.sizes)
        if self.budget is None:
            criterion, objective, bound = "cost", cost, request.design.fixed_cost + bound
        elif request.targets is None:
            criterion, objective = "weighted_cv_squared", level
        else:
            criterion, objective, bound = "worst_ratio", math.sqrt(level), math.sqrt(bound)
        status, lower_bound = status_of(objective, bound, TOLERANCE * objective)
        spent = float(solution.sizes.sum()) if request.goal == "sample_size" else cost
        worth = chosen.prices * (1 if self.budget is None else level) / (spent or 1)
        return request, replace(
            solution,
            status=status,
            criterion=criterion,
            objective=objective,
            lower_bound=lower_bound,
            solver="choices",
            elasticities=None if request.targets is None else -2 * worth + 0.0,
        )

    def among(self, lists: Sequence[OptionList], quick: bool) -> choices.Chosen:
        starts = np.append(0, np.cumsum([len(own.cost) for own in lists]))
        variances = np.hstack([own.variances for own in lists])
        series, stratum = len(variances), np.arange(len(lists)).repeat(np.diff(starts))
        places = (stratum[:, None] * series + np.arange(series)).ravel()
        by_option = csr_array(
            (variances.T.ravel(), places, np.arange(starts[-1] + 1) * series), (starts[-1], self.rows.shape[1])
        )
        listed = choices.Choices(starts, np.concatenate([own.cost for own in lists]), sparse(self.rows @ by_option.T))
        seconds = 0 if quick else self.delivery.request.options.search_seconds
        if self.budget is None:
            chosen = choices.least_cost(listed, seconds, quick)
        else:
            chosen = choices.least_worst(listed, self.budget, extra_seconds=seconds, quick=quick)
        if chosen is None:
            raise Infeasible(Fault("/precision", "Each target can be met, but no sample meets them all at once."))
        return chosen

    def searched(self) -> tuple[list[OptionList], choices.Chosen, float]:
        """The last lists, the choice from them, and a bound on every choice."""
        lists = [scheme.grid(_GRID) for scheme in self.delivery.schemes]
        chosen, bound = self.among(lists, quick=True), 0.0
        for rounds_left in reversed(range(_ROUNDS)):
            if deadline.expired():
                return lists, chosen, bound
            worth, weights = float(chosen.prices.sum()), (chosen.prices @ self.rows).reshape(len(lists), -1)
            # What a unit of the objective is worth, in cost.
            scale, limit = (1.0, worth * (1 + TIE)) if self.budget is None else (worth, self.budget * (1 + TIE))
            of_listed = sum((own.cost + by @ own.variances).min() for own, by in zip(lists, weights, strict=True))
            nearest = self.shortlisted(weights, _NEAR_ENOUGH * of_listed, _NEAREST)
            least = sum(own.least for own in nearest)
            bound, slack = max(bound, (least - limit) / scale), max(chosen.objective * scale - (least - limit), 0)
            if not rounds_left or of_listed - least <= TOLERANCE * least or slack <= _NEAR_ENOUGH * least:
                break
            lists = [_joined(own, more.listed) for own, more in zip(lists, nearest, strict=True)]
            chosen = self.among(lists, quick=True)
        most = max(min(_SHORTLIST, _ALL_SHORTLISTS // len(lists)), _GRID)
        shortlists = self.shortlisted(weights, slack + TOLERANCE * least, most)
        lists = [_joined(own, more.listed) for own, more in zip(lists, shortlists, strict=True)]
        chosen, of_unlisted = self.among(lists, quick=False), least - limit + min(own.reach for own in shortlists)
        return lists, chosen, max(bound, min(chosen.bound, of_unlisted / scale))

    def shortlisted(self, weights: Floats, slack: float, most: int) -> list[Shortlist]:
        shortlists = []
        for scheme, by_series in zip(self.delivery.schemes, weights, strict=True):
            deadline.check()
            shortlists.append(scheme.priced(by_series, slack, most))
        return shortlists


def _picked(lists: Sequence[OptionList], chosen: choices.Chosen) -> list[OptionList]:
    places = chosen.picks - np.cumsum([0, *(len(own.cost) for own in lists[:-1])])
    return [
        OptionList(own.options[[at]], own.cost[[at]], own.variances[:, [at]])
        for own, at in zip(lists, places, strict=True)
    ]


def _joined(*lists: OptionList) -> OptionList:
    options, first = np.unique(np.vstack([own.options for own in lists]), axis=0, return_index=True)
    cost, variances = np.concatenate([own.cost for own in lists]), np.hstack([own.variances for own in lists])
    return OptionList(options, cost[first], variances[:, first])


def _topped_up(options: list[Ints], delivery: Delivery) -> list[Ints]:
    """A given sample size is reached, even where the last units buy nothing."""
    request, sizes = delivery.request, np.array([option[0] for option in options], float)
    if request.sample_size is None or sizes.sum() == request.sample_size:
        return options
    upper, spending = np.array([scheme.fullest()[0] for scheme in delivery.schemes], float), Spending.of(request)
    sizes = rounding.largest_remainders(spending.scale(upper, sizes, upper).sizes, spending.price, spending.total)
    return [*sizes.astype(np.intp)[:, None]]


def _require_reachable(delivery: Delivery) -> None:
    request, schemes = delivery.request, delivery.schemes
    design, targets, fullest = request.design, request.targets, [scheme.fullest() for scheme in schemes]
    if request.goal != "precision":
        least = sum(float(scheme.grid(2).cost.min()) for scheme in schemes)
        if least > Spending.of(request).allowed:
            least += design.fixed_cost * (request.goal == "budget")
            message = f"This is too small: the strata's least samples need {rounded_up(least, 12)}."
            raise Infeasible(Fault(f"/{request.goal}", message, least))
        if (request.sample_size or 0) > (most := sum(int(option[0]) for option in fullest)):
            raise Infeasible(Fault("/sample_size", f"This is too large: only {most} units can be drawn.", most))
    elif targets is not None:
        best = estimate(*delivery.of_options(fullest)).of_targets(targets)
        causes = {"nonresponse": design.response_rate.min() < 1, "`fpc: false`": not design.corrected.all()}
        why = " and ".join(cause for cause, applies in causes.items() if applies) or "the limits on the take"
        beyond = np.flatnonzero(best > targets.limit * (1 + TIE)).tolist()
        refuse((targets.out_of_reach(row, best[row], design, why) for row in beyond), Infeasible)


def _by_rule(method: Method, delivery: Delivery) -> list[Ints]:
    """The method's sizes for a simple draw, with its targets or its budget scaled until the real draw keeps them."""
    request, design = delivery.request, delivery.request.design
    lower, upper = np.array([scheme.grid(2).options[[0, -1], 0] for scheme in delivery.schemes], float).T
    request = replace(request, model=replace(request.model, design=replace(design, lower=lower, upper=upper)))
    if request.goal == "sample_size":
        return [*method.solve(request).sizes.astype(np.intp)[:, None]]
    best, low, high = lower if request.goal == "budget" else upper, -_WIDEST, _WIDEST
    for _ in range(_HALVINGS):
        deadline.check()
        factor = math.exp(middle := (low + high) / 2)
        if request.budget is None:
            scaled = replace(request, targets=replace(request.precision, limit=request.precision.limit * factor))
        else:
            scaled = replace(request, budget=design.fixed_cost + (request.budget - design.fixed_cost) * factor)
        try:
            sizes = method.solve(scaled).sizes
        except Infeasible:
            low = middle
            continue
        drawn, solution = delivery.of_options([*sizes.astype(np.intp)[:, None]])
        if request.budget is None:
            holds = not estimate(drawn, solution).missed.any()
        else:
            holds = drawn.design.cost(sizes) <= request.budget * (1 + TIE)
        best, low, high = (sizes, middle, high) if holds else (best, low, middle)
    return [*best.astype(np.intp)[:, None]]
