"""A table of targets, as the `precision` of a request."""

from strataplan.readers.precision.entries import TargetTable

__all__ = ["TargetTable"]
