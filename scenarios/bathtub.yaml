# A life is ended by the first of three causes: a flaw from the factory, chance, or wear.
# The hazard falls, lies flat and then rises. The MTTF is the area under R(t).
format: 1
name: A unit with a bathtub curve
horizon: 5000 h
components:
  unit:
    life:
      dist: first_of
      of:
        - {dist: weibull, shape: 0.5, scale: 200000 h}  # a shape below 1: the hazard falls
        - {dist: exponential, rate: 2e-5/h}
        - {dist: weibull, shape: 4, scale: 20000 h}     # a shape above 1: it rises
system: unit
measures: [reliability, mttf]
