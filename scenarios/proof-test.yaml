# Either of two channels can shut the plant down (1oo2), and their faults show only at the yearly
# test. One fault in ten strikes both, and that tenth makes up nine tenths of the PFD.
# IEC 61508-6 gives 1.2e-3 for these figures.
format: 1
name: Two safety channels, proof-tested yearly, with a common cause
horizon: 10 y
components:
  channel: {count: 2, failure_rate: 2.5e-6/h, coverage: 0, mttr: 8 h, inspection: {every: 1 y}}
common_causes:
  both: {members: [channel], beta: 10%}
blocks:
  vote: {parallel: [channel]}
system: vote
measures: [unavailability]
