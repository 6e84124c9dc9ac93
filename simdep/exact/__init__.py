"""Exact answers for a plan, found without simulating it."""
