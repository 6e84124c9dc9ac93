# Coverage is the chance that a fault is noticed. A missed fault of the computer in service is
# fatal, since nothing takes over; a missed fault of the spare lies hidden until it is needed.
# With --set rate=1e-5 --set mttr=1 the MTTF is 550,000 h, against 5e9 h with full coverage.
format: 1
name: Hot standby with imperfect detection
horizon: 1 y
parameters: {rate: 1e-3/h, mttr: 10 h, coverage: 0.9}
components:
  computer: {count: 2, failure_rate: $rate, mttr: $mttr, coverage: $coverage}
blocks:
  pair: {standby: [computer], dormancy: hot}
system: pair
measures: [mttf]
