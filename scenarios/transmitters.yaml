# The beta factor takes a tenth of each mode. The undetected tenth is the smaller, but it waits for
# the yearly test, and so makes up nearly all of the PFD.
format: 1
name: Two transmitters with detected and undetected failures, and a common cause
horizon: 10 y
components:
  sensor:
    count: 2
    mttr: 8 h
    modes:
      detected: {failure_rate: 9e-6/h}
      undetected: {failure_rate: 1e-6/h, coverage: 0, inspection: {every: 1 y}}
common_causes:
  shared_tap: {members: [sensor], beta: 10%}
blocks:
  vote: {parallel: [sensor]}
system: vote
measures: [unavailability]
