"""How small a stratum's sample may be. Tables, designs and the search for cuts all ask here, with any one shape."""

from typing import Any

import numpy as np

from strataplan.model.arrays import Bools, Floats
from strataplan.model.request import Options

# 2 / 0.1 is a little above 20 in floats, and must not round up to 21.
_QUOTIENT_NOISE = 1e-12


def taken_whole(options: Options, units: Floats, declared: Bools | Any) -> Bools:
    """Such a stratum has the finite population correction, whatever `fpc` says."""
    whole: Bools = declared | (units <= options.take_all_up_to)
    return whole


def least_sizes(
    options: Options, upper: Floats, response_rate: Floats | float, take_all: Bools, stated: Floats | None = None
) -> Floats:
    """`upper` is the greatest sample. `stated` is each stratum's own `min`, or NaN."""
    least: Any = options.min_per_stratum if stated is None else np.nan_to_num(stated, nan=options.min_per_stratum)
    if options.min_respondents:
        least = np.maximum(least, np.ceil(options.min_respondents / response_rate * (1 - _QUOTIENT_NOISE)))
    return np.where(take_all, upper, np.minimum(least, upper))
