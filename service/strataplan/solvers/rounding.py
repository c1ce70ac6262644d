"""Take each continuous size to its floor or its ceiling.

Largest remainders are Hamilton's method of apportionment (Balinski and Young 1982).
"""

from collections.abc import Callable

import numpy as np

from strataplan.model.arrays import Floats

# The relative error of a size that came from a closed form: far above a float's, and far below any real fraction.
_NOISE = 1e-9
# In a very large stratum that share would be a real part of a unit.
_MOST_NOISE = 1e-4


def snapped(sizes: Floats, noise: float = _NOISE) -> Floats:
    """Sizes within rounding error of a whole number become that number."""
    whole = sizes.round()
    return np.where(np.abs(sizes - whole) <= np.minimum(noise * whole, _MOST_NOISE), whole, sizes)


def nearest(sizes: Floats) -> Floats:
    return np.floor(sizes + (0.5 + _NOISE))


def up(sizes: Floats, suffices: Callable[[Floats], bool] = lambda _: True) -> Floats:
    """Round up, but not for rounding error's sake unless the goal needs it."""
    tidy = np.ceil(snapped(sizes))
    return tidy if suffices(tidy) else np.ceil(sizes)


def largest_remainders(sizes: Floats, charge: Floats, total: float) -> Floats:
    """Round down, then raise the largest remainders that still fit within `total`."""
    tidy = snapped(sizes)
    if charge @ np.floor(tidy) > total:
        tidy = sizes
    whole = np.floor(tidy)
    queue = np.argsort(whole - tidy, kind="stable")[: np.count_nonzero(tidy > whole)]
    while queue.size:
        left = total - charge @ whole
        queue = queue[charge[queue] <= left]
        taken = np.searchsorted(charge[queue].cumsum(), left, side="right")
        whole[queue[:taken]] += 1
        queue = queue[taken + 1 :]
    return whole
