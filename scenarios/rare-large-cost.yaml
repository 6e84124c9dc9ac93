# A third of the cost comes from a failure that few plain runs would ever draw. Repairs are short,
# so a year costs about 200 × 8,760 / 101 + 1e8 / 10,000 = 27,347.
format: 1
name: A cheap, common failure and a ruinous, rare one
horizon: 1 y
parameters: {life: 10000 y, loss: 1e8}
components:
  line: {mttf: 100 h, mttr: 1 h, cost: 200}
  vessel: {mttf: $life, mttr: 1 h, cost: $loss}
blocks:
  plant: {series: [line, vessel]}
system: plant
measures: [cost, steady_cost_rate]
