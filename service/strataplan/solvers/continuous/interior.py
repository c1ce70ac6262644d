"""The native solver of the continuous least-cost problem.

    minimise Σ_h c_h / x_h   subject to   rows @ x ≤ limits, and bounds on x = 1/n

In x the variance limits are linear and the cost is separable. Rough prices pick a working set of targets. Mehrotra's
(1992) predictor-corrector method solves on that set, which sheds targets as they prove slack and takes in those that
come close. The dual bound certifies the answer against all targets.
"""

from dataclasses import dataclass

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, Matrix, column_maxima, quickest, ratio, scale_columns, scale_rows
from strataplan.model.variance import TIE
from strataplan.solvers import duality
from strataplan.solvers.continuous.normal_equations import factorise, for_factorising
from strataplan.solvers.programme import Prices, Programme, Relaxation

# The relative gap that is promised, and the one aimed at, which allows for undoing the scaling.
CERTIFIED_GAP = 1e-8
_AIMED_GAP = 2e-10
# Interior-point methods take some tens of steps whatever the size, so this cap only ends a stall.
_MAX_ITERATIONS = 120
# Complementarity over cost: above the first no certificate is worth computing, and below the second no digit is left.
_CERTIFIES_FROM, _STALLED_AT = 1e-5, 1e-17
# Keeps a stratum that no priced row touches out of a division by 0.
_LEAST_WEIGHT = 1e-200
# Sizes are rounded away from the limits by a few bits, since 1/x may round towards them.
_SAFE_SIDE = 1e-15

# The path must start well inside its bounds, and with prices that give each pair this share of a stratum's mean worth.
_START_MARGIN, _START_CENTRING = 0.05, 0.02

# Shares of its limit at which a target starts in the working set, joins it later, and may leave it. The last two
# differ so that a target does not come and go.
_STARTS_AT, _JOINS_AT, _LEAVES_AT = 0.9, 0.97, 0.94
# A slack target still starts if the largest multiplier is under so many times its own, and stays while its
# complementarity is over so many times the mean: either way it is shaping the sizes.
_STARTS_WITHIN_TIMES, _STAYS_ABOVE_TIMES = 10, 30
# A change of set upsets the path. It pays only for a set of some size that shrinks to under this share.
_SHEDS_ABOVE_ROWS, _SHEDS_BELOW_SHARE = 40, 0.85
# A target that joins at its very limit gets this slack, so that its price is finite.
_LEAST_FRESH_SLACK = 1e-3

# Mehrotra's centring is the cube of the predicted shrinkage; the floor keeps the next point off the boundary.
_CENTRING_POWER, _LEAST_CENTRING = 3, 1e-6
# A step goes this share of the way to the boundary, nearer to all of it as the path converges.
_LEAST_TO_BOUNDARY, _MOST_TO_BOUNDARY = 0.99, 0.99999
# The linear model of 1/x fails near 0. In a step, x loses at most this share, and the gain falls at most so many times.
_TRUSTED_FALL, _GAIN_FALLS_TIMES = 0.7, 10
# Stands for the steepest fall in a step where nothing falls.
_NO_FALL = -1e-9


@dataclass(frozen=True)
class _Unit:
    """The programme in unit terms: 1/n = base + span · y, with rows @ y ≤ 1 and 0 ≤ y ≤ 1."""

    rows: Matrix
    cost: Floats
    base: Floats
    span: Floats

    def total(self, y: Floats) -> float:
        return float(self.cost @ (1 / (self.base + self.span * y)))

    def answer(self, weight: Floats) -> Floats:
        """The y that minimises the Lagrangian."""
        wanted = (np.sqrt(self.cost * self.span) / np.sqrt(weight + _LEAST_WEIGHT) - self.base) / self.span
        return np.minimum(np.maximum(wanted, 0), 1)


def least_cost(programme: Programme) -> Relaxation:
    """Solve a programme that has no quotas, and that its upper bounds satisfy."""
    rows, lower, upper = programme.rows, programme.lower, programme.upper
    spare = programme.limits - programme.usage(upper)
    exhausted = spare <= TIE * programme.limits
    at_upper = (exhausted.astype(float) @ rows > 0) if exhausted.any() else np.zeros(len(lower), bool)
    lower = np.where(at_upper, upper, lower)
    live = np.flatnonzero(~exhausted & (programme.usage(lower) > programme.limits))

    scaled = scale_rows(rows if len(live) == len(spare) else rows[live], 1 / spare[live])
    steepest = column_maxima(scaled)
    free = np.flatnonzero((steepest > 0) & (lower < upper))
    sizes, multipliers, iterations, gap = lower.copy(), np.zeros(len(spare)), 0, 0.0
    if free.size:
        least, most = lower[free], upper[free]
        # No stratum can use more than all of a row; twice that is a bound which never binds.
        span = np.minimum(ratio(most - least, most * least, np.inf), 2 / steepest[free])
        if free.size < len(lower):
            scaled = scaled[:, free]
        if isinstance(scaled, np.ndarray):
            scaled *= span  # It is our own copy.
        else:
            scaled = scale_columns(scaled, span)
        scaled = quickest(scaled)
        unit = _Unit(scaled, programme.cost[free], 1 / most, span)
        y, unit_multipliers, gap, iterations = _solve(unit)
        sizes[free] = np.clip((1 + _SAFE_SIDE) / (unit.base + span * y), least, most)
        multipliers[live] = unit_multipliers / spare[live]

    cost = float(programme.cost @ sizes)
    return Relaxation(sizes, cost, cost - max(gap, 0.0), Prices(multipliers), iterations, "native")


def _warm_start(unit: _Unit) -> tuple[Floats, Floats]:
    """Rough multipliers, and the y that they give."""
    rows, transposed = unit.rows, unit.rows.T
    # With this added back, a row's usage falls as 1 / √multiplier.
    offset = rows @ (unit.base / unit.span)
    common = (np.sqrt(unit.cost / unit.span * (np.ones(len(offset)) @ rows)).sum() / (len(offset) + offset.sum())) ** 2
    multipliers = duality.starting_prices(
        lambda prices: (rows @ unit.answer(transposed @ prices) + offset) / (1 + offset), np.full(len(offset), common)
    )
    return multipliers, unit.answer(transposed @ multipliers)


class _Path:
    """The interior point. `slack` and `price` stack the parts for y ≥ 0, y ≤ 1 and the working rows."""

    def __init__(self, unit: _Unit) -> None:
        multipliers, y = _warm_start(unit)
        usage = unit.rows @ y
        self.unit, self.strata = unit, len(y)
        nearly_tight = usage > _STARTS_AT * min(usage.max(), 1)
        self._work_on(np.flatnonzero(nearly_tight | (multipliers > multipliers.max() / _STARTS_WITHIN_TIMES)))
        y = np.minimum(np.maximum(y, _START_MARGIN * np.minimum(y + unit.base / unit.span, 1)), 1 - _START_MARGIN)
        self.gain = unit.cost * unit.span / (unit.base + unit.span * y) ** 2
        pull = multipliers[self.working] @ self.rows - self.gain
        self.slack = np.concatenate((y, 1 - y, np.maximum(1 - self.rows @ y, _START_MARGIN)))
        centring = _START_CENTRING * float(self.gain @ y) / len(y) / self.slack
        self.price = np.maximum(np.concatenate((pull, -pull, multipliers[self.working])), 0) + centring

    @property
    def y(self) -> Floats:
        return self.slack[: self.strata]

    @property
    def multipliers(self) -> Floats:
        return self.price[2 * self.strata :]

    @property
    def complementarity(self) -> float:
        return float(self.slack @ self.price)

    def revise_working_set(self, usage: Floats, may_shed: bool) -> None:
        boxes, mean = 2 * self.strata, self.complementarity / len(self.slack)
        joins = usage > _JOINS_AT
        joins[self.working] = False
        unused = 1 - usage[self.working]
        stays = (unused < 1 - _LEAVES_AT) | (self.multipliers * unused > _STAYS_ABOVE_TIMES * mean)
        stays |= self.slack[boxes:] < unused / 2
        worth_shedding = may_shed and len(stays) > _SHEDS_ABOVE_ROWS and 0 < stays.mean() < _SHEDS_BELOW_SHARE
        if worth_shedding or usage[joins].max(initial=0) > 1:
            fresh = np.maximum(np.abs(1 - usage[joins]), _LEAST_FRESH_SLACK)
            self._work_on(np.concatenate((self.working[stays], np.flatnonzero(joins))))
            self.slack = np.concatenate((self.slack[:boxes], self.slack[boxes:][stays], fresh))
            self.price = np.concatenate((self.price[:boxes], self.multipliers[stays], mean / fresh))

    def advance(self, usage: Floats) -> None:
        """One predictor-corrector step.

        `gain`, the cost saved per unit of y, is a variable of its own, tied by gain · x² = cost · span. That equation
        is far closer to linear than the gradient of 1/x.
        """
        unit, slack, price = self.unit, self.slack, self.price
        low, high, row = slice(self.strata), slice(self.strata, 2 * self.strata), slice(2 * self.strata, None)
        x = unit.base + unit.span * self.y
        true_gain = unit.cost * unit.span / (x * x)
        curvature = 2 * self.gain * unit.span / x
        stiffness = price / slack
        solve = factorise(self.rows, 1 / (curvature + stiffness[low] + stiffness[high]), 1 / stiffness[row])
        imbalance, overshoot = true_gain - self.multipliers @ self.rows, usage[self.working] - 1

        def direction(aim: Floats) -> tuple[Floats, Floats, float]:
            """The step after which each price is `aim` to first order, and how far it can go."""
            move, repricing = solve(imbalance + aim[low] - aim[high], overshoot + aim[row] / stiffness[row])
            slack_step = np.concatenate((move, -move, (aim[row] - price[row] - repricing) / stiffness[row]))
            price_step = aim - price - stiffness * slack_step
            return slack_step, price_step, -1 / min((slack_step / slack).min(), (price_step / price).min(), _NO_FALL)

        slack_step, price_step, longest = direction(np.zeros(len(slack)))
        longest = min(longest, 1)
        shrink = float((slack + longest * slack_step) @ (price + longest * price_step)) / self.complementarity
        centre = max(shrink**_CENTRING_POWER, _LEAST_CENTRING) * self.complementarity / len(slack)
        slack_step, price_step, longest = direction((centre - min(1, 2 * longest) * slack_step * price_step) / slack)
        trusted = -_TRUSTED_FALL / min((unit.span * slack_step[low] / x).min(), _NO_FALL)
        length = min(min(max(_LEAST_TO_BOUNDARY, 1 - shrink), _MOST_TO_BOUNDARY) * longest, trusted, 1)
        gain_step = true_gain - self.gain - curvature * slack_step[low]
        self.gain = np.maximum(self.gain + length * gain_step, self.gain / _GAIN_FALLS_TIMES)
        self.slack, self.price = slack + length * slack_step, price + length * price_step

    def _work_on(self, working: Ints) -> None:
        is_all = np.array_equal(working, np.arange(self.unit.rows.shape[0]))
        self.working, self.rows = working, for_factorising(self.unit.rows if is_all else self.unit.rows[working])


def _solve(unit: _Unit) -> tuple[Floats, Floats, float, int]:
    """A feasible y, multipliers, the gap between them, and the number of steps."""
    path = _Path(unit)
    best_y, multipliers = np.zeros(path.strata), np.zeros(unit.rows.shape[0])
    best_cost, best_bound = unit.total(best_y), unit.total(best_y + 1)
    for iteration in range(_MAX_ITERATIONS):
        deadline.check()
        usage = unit.rows @ path.y
        if path.complementarity < _CERTIFIES_FROM * best_cost:
            feasible = path.y / max(usage.max(), 1)
            if (cost := unit.total(feasible)) < best_cost:
                best_y, best_cost = feasible, cost
            weight = path.multipliers @ path.rows
            inner = unit.answer(weight)
            if (bound := unit.total(inner) + float(weight @ inner - path.multipliers.sum())) > best_bound:
                best_bound, multipliers = bound, np.bincount(path.working, path.multipliers, len(usage)).astype(float)
            if best_cost - best_bound <= _AIMED_GAP * best_cost or path.complementarity < _STALLED_AT * best_cost:
                break
        path.revise_working_set(usage, may_shed=iteration > 1)
        try:
            path.advance(usage)
        except np.linalg.LinAlgError:
            break
    return best_y, multipliers, best_cost - best_bound, iteration
