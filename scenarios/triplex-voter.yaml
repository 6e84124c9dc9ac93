# One of three units, behind a voter that is a hundred times better than a unit.
# The units alone would last (1 + 1/2 + 1/3) × 10 h = 18.33 h; the voter makes that 18.10 h.
format: 1
name: One of three with a voter
horizon: 10 h
components:
  unit: {count: 3, failure_rate: 0.1/h}
  voter: {failure_rate: 0.001/h}
blocks:
  any: {parallel: [unit]}
  whole: {series: [any, voter]}
system: whole
measures: [mttf, reliability]
