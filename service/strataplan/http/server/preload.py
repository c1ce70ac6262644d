"""Import ahead of any request what the rest of the package imports only when it needs it.

This happens before a fork, so nothing here may start a pool of threads, as reading a file with Arrow would.
"""

import importlib

from strataplan.operations import OPERATIONS

_FOR_SMALL_REQUESTS = (
    "strataplan.readers.upload",
    "strataplan.readers.preview",
    "strataplan.writers.report.views",
    "scipy.optimize",
    "scipy.sparse.csgraph",
)
_FOR_HEAVY_REQUESTS = ("strataplan.writers.parquet", "cvxpy")


def preload(heavy: bool) -> None:
    list(OPERATIONS.values())
    for name in _FOR_SMALL_REQUESTS + _FOR_HEAVY_REQUESTS * heavy:
        importlib.import_module(name)
    # Arrow's first value imports pandas, if that is installed.
    importlib.import_module("pyarrow").scalar(0)
