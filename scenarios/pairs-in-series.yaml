# Pairs of wearing pumps, one of each pair being enough. The benchmarks run this model.
# With 1,000 fitters no pump ever waits and the pumps are independent, so there is an exact answer.
# With --set fitters=2 only simulation gives one.
format: 1
name: Redundant pairs in series, the speed workload
horizon: 10 y
parameters: {pairs: 10, fitters: 1000}
crews:
  shop: {size: $fitters}
components:
  pump:
    count: 2
    life: {dist: weibull, shape: 2, scale: 2000 h}
    repair: {dist: lognormal, mu: 2.5, sigma: 0.6}
    crew: shop
blocks:
  pair: {parallel: [pump], count: $pairs}
  plant: {series: [pair]}
system: plant
measures: [unavailability]
