"""Evaluations, comparisons, cost curves, and strata from a frame."""
