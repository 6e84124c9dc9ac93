# A rare event four failures deep, with an unavailability of 2.65e-12. It nearly always takes three
# more failures within one long repair, so the tail of the repair time decides it.
format: 1
name: Four units, one repairer, lognormal repairs
horizon: 30 y
parameters: {mttf: 1 y}
crews:
  shop: {size: 1}
components:
  unit: {count: 4, mttf: $mttf, repair: {dist: lognormal, mean: 8 h, sd: 4 h}, crew: shop}
blocks:
  any: {parallel: [unit]}
system: any
measures: [steady_unavailability]
