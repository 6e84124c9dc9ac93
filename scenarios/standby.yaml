# A spare that waits cold (--set dormancy=0) cannot fail, a hot one (1) fails as fast as the unit
# in service, and a warm one lies between. The cold spare nearly doubles the hot one's MTTF.
format: 1
name: Cold, warm or hot spare
horizon: 5000 h
parameters: {dormancy: 0.1}
crews:
  shop: {size: 1}
components:
  unit: {count: 2, mttf: 1000 h, mttr: 50 h, crew: shop}
blocks:
  pair: {standby: [unit], dormancy: $dormancy}
system: pair
measures: [mttf, reliability, steady_unavailability]
