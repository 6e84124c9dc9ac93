# How many fitters do ten machines need? One is busy less than half the time, yet the line is down
# 7.2% of it, because failures come in bunches. Two bring that to 1.7%, and three to 1.0%.
format: 1
name: Ten machines, eight needed
horizon: 1 y
parameters: {fitters: 1}
crews:
  shop: {size: $fitters}
components:
  machine: {count: 10, mttf: 200 h, mttr: 10 h, crew: shop}
blocks:
  line: {need: 8, of: [machine]}
system: line
measures: [steady_unavailability, shop:steady_utilisation, shop:steady_wait]
