# A worn pump gives half its flow while it waits for the fitter, and none while it is repaired.
# With --set offline=false it is repaired as it runs.
format: 1
name: Worn pumps that run on at half their flow
horizon: 500 h
parameters: {offline: true}
demand: 95
crews:
  fitter: {size: 1}
components:
  pump: {count: 3, mttf: 100 h, mttr: 25 h, crew: fitter, capacity: 40, carries: 50%, offline: $offline}
blocks:
  station: {parallel: [pump]}
system: station
measures: [production, steady_production, steady_shortfall]
