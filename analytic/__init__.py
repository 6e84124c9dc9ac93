"""The mathematics of dependability, on plain numbers and arrays.

Import the module that you need, such as `analytic.markov` or `analytic.systems`; this package
loads none of them itself.
"""
