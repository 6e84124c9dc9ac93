# A rare event with no exponential time in it. The units are independent, so the long-run
# unavailability needs only the means: (12 h / (5 y + 12 h))³ = 2.05e-11.
format: 1
name: Three wearing units, repaired independently
horizon: 30 y
parameters: {life: 5 y}
components:
  unit:
    count: 3
    life: {dist: weibull, shape: 2, mean: $life}
    repair: {dist: lognormal, mean: 12 h, sd: 10 h}
blocks:
  any: {parallel: [unit]}
system: any
measures: [steady_unavailability]
