# Both units are down for 0.21 s a year, or 0.43 s with --set repairers=1. Those are averages over
# outages of days that come once in 600,000 years, which plain simulation hardly ever sees.
format: 1
name: Two units with a life of a century
horizon: 30 y
parameters: {repairers: 2, mttf: 100 y}
crews:
  shop: {size: $repairers}
components:
  unit: {count: 2, mttf: $mttf, mttr: 72 h, crew: shop}
blocks:
  pair: {parallel: [unit]}
system: pair
measures: [steady_unavailability, unreliability]
