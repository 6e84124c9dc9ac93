"""Estimates by simulation: replications, intervals, stopping and results."""
