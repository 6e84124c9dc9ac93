"""Numerical values with a bound on their error, for times of any law.

The rules are those of `chain`, played with timers that have ages. `skeleton` gathers the states
that they reach, `axes` says which ages each state has, and `evolution` solves them on a grid.
`limits` and `ties` decline what that would get wrong, and `refining` raises the grid's size.
"""
