"""Estimates from rare-event branches, and the choice of when to use them."""
