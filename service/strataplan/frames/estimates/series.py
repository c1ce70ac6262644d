"""Every estimate has, to first order, the error of the total of one derived value z: its *series*.

That is y for a total and y − R x for a ratio, each less its fit where weights are calibrated. R differs between
domains, so a ratio has a series for each type of domain. A mean is the ratio with x = 1. Its R is the same throughout
a stratum, and so matters only where the chances are unequal; calibrated, it is a total over the known count.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from strataplan.frames.estimates.expectations import Expectations
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.methods.steps.variables import per_squared_total
from strataplan.model.arrays import Floats, Ints, Sparse, ratio, sparse
from strataplan.model.estimates import reported
from strataplan.model.request import Request
from strataplan.model.targets import shares


@dataclass(frozen=True)
class Series:
    values: Floats  # series × units, as is the next; NaN where the frame has a gap
    residual_variance: Floats | None
    variable: Ints  # by series
    variance: Floats  # series × strata: the model's S², which may be borrowed
    estimates: Sparse  # what the variance of a stratum's total, at stratum × series + series, adds to each estimate's

    @classmethod
    def of(cls, table: Tabulation, request: Request, unequal_chances: bool, needed: Ints | None = None) -> "Series":
        """For the answer's estimates. Those not `needed` get no series, and an empty row."""
        design, errors, codes = request.design, table.survey.errors, table.strata.codes
        variable, domain, value = reported(request)
        centred = design.divided & unequal_chances & (table.survey.calibration is None)
        centred[[*errors.per]] = True
        keys: dict[tuple[int, str | None], int] = {}
        position = np.full(len(variable), -1)
        for row in range(len(variable)) if needed is None else needed.tolist():
            j = int(variable[row])
            position[row] = keys.setdefault((j, domain[row] if centred[j] else None), len(keys))
        of_variable = np.array([j for j, _ in keys], np.intp)
        values = errors.values[of_variable] if keys else np.zeros((0, len(codes)))
        residual = None if errors.residual_variance is None else errors.residual_variance[of_variable]
        variance = design.unit_variance[of_variable]
        for name in {name for j, name in keys if centred[j]}:
            labels = None if name is None else design.domain(name)
            ratios, spreads = design.ratios(labels), request.model.within(labels).design.unit_variance
            for at, j in ((at, j) for (j, own), at in keys.items() if own == name and centred[j]):
                by_unit, per, variance[at] = ratios[j][codes], errors.per.get(j), spreads[j]
                values[at] -= by_unit if per is None else by_unit * per.values
                if per is not None and residual is not None:
                    change = by_unit * (by_unit * per.residual_variance - 2 * per.residual_covariance)
                    residual[at] = np.maximum(residual[at] + change, 0)
        shape = len(variable), len(design.ids) * len(keys)
        if not keys:
            return cls(values, residual, of_variable, variance, csr_array(shape))
        entries = shares(design, variable, domain, value).tocoo()
        kept = position[entries.row] >= 0
        row, column = entries.row[kept], entries.col[kept] * len(keys) + position[entries.row[kept]]
        return cls(values, residual, of_variable, variance, csr_array((entries.data[kept], (row, column)), shape))

    def of_denominators(self, errors: Expectations) -> "Series":
        """Each ratio's x in place of its z. An estimate's variance is then the squared CV of its denominator."""
        values, residual = np.zeros((2, *self.values.shape))
        for at, j in enumerate(self.variable.tolist()):
            if j in errors.per:
                values[at], residual[at], _ = errors.per[j]
        return replace(self, values=values, residual_variance=residual)


def goal_rows(request: Request) -> Sparse:
    """Rows × the answer's estimates: each target's variance over its limit, or else one sum of squared CVs."""
    design, targets = request.design, request.targets
    if targets is None:
        weights = per_squared_total(request, "use `yates`") * design.divisors()[:, 0] ** 2
        return sparse(weights[None])
    whole, count = targets.domain.count(None), len(design.names)
    estimate = np.append(targets.variable[:whole], count + np.arange(len(targets) - whole))
    chosen = csr_array(
        (np.ones(len(targets)), (np.arange(len(targets)), estimate)), (len(targets), count + len(targets) - whole)
    )
    return sparse(diags_array(ratio(1.0, targets.limit)) @ chosen)
