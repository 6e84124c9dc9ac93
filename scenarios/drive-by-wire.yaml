# Should a faulty steering computer restart in a second, or may it take half an hour?
# Try --set mttr=1s and --set mttr=30min: the MTTF hardly moves, because nearly every loss of
# steering comes from a missed fault. Only better coverage helps.
format: 1
name: Drive-by-wire computers
horizon: 15 y
parameters: {mttr: 6 min, coverage: 0.9}
components:
  computer: {count: 2, failure_rate: 1e-5/h, mttr: $mttr, coverage: $coverage}
blocks:
  steering: {standby: [computer], dormancy: hot}
system: steering
measures: [mttf]
