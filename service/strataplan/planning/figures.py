"""The few numbers by which whole allocations are compared."""

from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.design import Design
from strataplan.model.results import Estimates


@dataclass(frozen=True)
class Figures:
    sample_size: int
    cost: float
    trace: float
    mean_cv: float
    max_cv: float
    targets_missed: int

    @classmethod
    def of(cls, design: Design, sizes: Floats, estimates: Estimates) -> "Figures":
        whole = estimates.variance[: estimates.domain.count(None)]
        cvs = estimates.cv[~np.isnan(estimates.cv)]
        return cls(
            round(sizes.sum()),
            design.cost(sizes),
            float(whole.sum()) if whole.size else np.nan,
            float(cvs.mean()) if cvs.size else np.nan,
            float(cvs.max()) if cvs.size else np.nan,
            int(estimates.missed.sum()),
        )
