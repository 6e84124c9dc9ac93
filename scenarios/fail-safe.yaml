# Safety is reliability against the catastrophic failure alone. Nine failures in ten stop this
# unit safely, which costs availability but no safety.
format: 1
name: A unit that mostly fails safe
horizon: 2000 h
components:
  unit:
    modes:
      safe: {failure_rate: 9e-4/h, mttr: 50 h}
      dangerous: {failure_rate: 1e-4/h}
system: unit
measures: [reliability, unit.dangerous:reliability]  # the second is the safety
