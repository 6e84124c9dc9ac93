# Three modules vote, and two must work. Without repair (--set repairers=0) the MTTF is 5/(6λ),
# less than that of one module: voting pays only on missions in which a module's reliability
# stays above 0.5. With repair it is (5λ + μ)/(6λ²).
format: 1
name: Triple modular redundancy, one repairer or none
horizon: 2000 h
parameters: {repairers: 1}
crews:
  shop: {size: $repairers}
components:
  module: {count: 3, mttf: 1000 h, mttr: 10 h, crew: shop}
blocks:
  vote: {need: 2, of: [module]}
system: vote
measures: [reliability, mttf, steady_unavailability]
