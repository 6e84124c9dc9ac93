# One of two unlike units. With one repairer, the order of failure matters: a quick repair may
# wait behind a slow one. With --set repairers=2 the unavailabilities simply multiply.
format: 1
name: One of two unlike units
horizon: 1 y
parameters: {repairers: 1}
crews:
  shop: {size: $repairers}
components:
  turbine: {mttf: 1000 h, mttr: 100 h, crew: shop}
  diesel: {mttf: 250 h, mttr: 20 h, crew: shop}
blocks:
  supply: {parallel: [turbine, diesel]}
system: supply
measures: [steady_unavailability]
