"""Accumulators and confidence intervals, on plain arrays."""
