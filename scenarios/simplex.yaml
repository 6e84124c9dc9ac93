# One unit that fails and is repaired: the smallest repairable system.
# It starts up, so its unavailability rises from 0 towards MTTR / (MTTF + MTTR) = 1/101.
# Over a horizon this short, the mean, the last and the long-run values all differ.
format: 1
name: One unit with repair
horizon: 50 h
components:
  unit: {mttf: 1000 h, mttr: 10 h}
system: unit
measures: [unavailability, point_unavailability, steady_unavailability, reliability, mtbf, mdt]
