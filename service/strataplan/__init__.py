"""Sample allocation for stratified surveys. The HTTP API and the command line are public; these modules are not."""

import os
from importlib.metadata import version

# Processes share out the cores, and sums must not depend on how many there are. numpy reads these when it loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1", VECLIB_MAXIMUM_THREADS="1")

__version__ = version("strataplan")
