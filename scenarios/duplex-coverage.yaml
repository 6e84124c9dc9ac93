# The simpler model of coverage, written as a state machine: any missed fault takes both units
# down. Its MTTF is lower than that of standby-coverage.yaml, and at a coverage of 0.5 it is
# that of a single unit.
format: 1
name: One of two, where any missed fault is fatal
horizon: 1 y
parameters: {rate: 1e-3/h, repair: 0.1/h, coverage: 0.9}
components:
  pair:
    states: {both: up, one: up, neither: down}
    start: both
    transitions:
      - {from: both, to: one, rate: 2 * $rate * $coverage}
      - {from: both, to: neither, rate: 2 * $rate * (1 - $coverage)}
      - {from: one, to: neither, rate: $rate}
      - {from: one, to: both, rate: $repair}
      - {from: neither, to: one, rate: 2 * $repair}  # two repairers
system: pair
measures: [mttf, steady_unavailability]
