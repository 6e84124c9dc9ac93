# A chain that moves once an hour; whatever probability is left over stays put.
# With --set fails=1 --set mends=1 it alternates for ever: it has no limit, but a time average
# of one half. With --set mends=0 the failed state is a trap.
format: 1
name: One unit in discrete time
horizon: 3 h
parameters: {fails: 0.1, mends: 0.5}
components:
  unit:
    states: {working: up, failed: down}
    start: working
    step: 1 h
    transitions:
      - {from: working, to: failed, probability: $fails}
      - {from: failed, to: working, probability: $mends}
system: unit
measures: [point_availability, steady_availability, mttf]
