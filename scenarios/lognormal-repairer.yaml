# Where machines queue for a repairer, the spread of repair times matters as well as their mean:
# one long job holds up all the others. Exponential repairs of the same mean would give an
# unavailability of 0.041; these give 0.087.
format: 1
name: Five machines, one repairer, lognormal repairs
horizon: 1 y
parameters: {sd: 20 h}
crews:
  shop: {size: 1}
components:
  machine: {count: 5, mttf: 100 h, repair: {dist: lognormal, mean: 10 h, sd: $sd}, crew: shop}
blocks:
  line: {need: 3, of: [machine]}
system: line
measures: [steady_unavailability, shop:steady_utilisation]
