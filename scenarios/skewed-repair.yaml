# Half of these repairs are done in about 3 h, but one in a hundred takes over 100 h.
# The long-run availability depends on the mean alone. The spread shows in how much one year
# differs from the next (see the percentiles of `run --details`), and in a slower simulation.
format: 1
name: One unit with a long tail of repair times
horizon: 1 y
parameters: {sd: 30 h}
components:
  unit: {mttf: 2000 h, repair: {dist: lognormal, mean: 10 h, sd: $sd}}
system: unit
measures: [downtime, steady_unavailability, mdt]
