# A dead relay does no harm until the plant needs it. The dangerous state is a demand that comes
# while the relay is down: the order matters, so the gate is `fails_in_order`.
# The figures are illustrative, and tests come at random, twice a year on average.
format: 1
name: A protection relay and the plant that makes demands on it
horizon: 30 y
components:
  relay:
    failure_rate: 2e-5/h
    coverage: 0
    mttr: 8 h
    inspection: {every: {dist: exponential, mean: 6 mo}}
  demand: {mttf: 1 y, mttr: 1 h}  # "down" while the plant needs protection
blocks:
  accident: {fails_in_order: [relay, demand]}
system: accident
measures: [steady_failure_rate, mttf]
