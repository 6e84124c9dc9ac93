# A train that has stopped takes 8 h on average to start again, and may fail again meanwhile.
# With `--set freeze=true` nothing in it ages until it runs.
format: 1
name: Two trains that take time to restart
horizon: 1000 h
parameters: {freeze: false}
components: {turbine: {mttf: 100 h, mttr: 20 h}, cooler: {mttf: 50 h, mttr: 5 h}}
blocks:
  train: {series: [turbine, cooler], count: 2, freeze: $freeze, restart: {dist: exponential, mean: 8 h}}
  plant: {parallel: [train]}
system: plant
measures: [steady_unavailability, steady_failure_rate]
