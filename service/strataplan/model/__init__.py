"""Strata as arrays, targets, the variance model, results and errors."""
