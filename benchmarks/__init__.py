"""Speed and memory, measured side by side in one run."""

# First, so that numpy loads with one BLAS thread.
import strataplan  # noqa: F401
