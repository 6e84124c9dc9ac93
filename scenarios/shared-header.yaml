# Two pumps could meet the demand, but both feed one header, which carries 120 in all. So the
# station falls short whenever the booster, which has a line of its own, is down.
format: 1
name: Two trains that share a header
horizon: 1 y
demand: 200
components:
  pump: {mttf: 2000 h, mttr: 20 h, capacity: 100}
  header: {mttf: 5 y, mttr: 2 h, capacity: 120}
  booster: {mttf: 900 h, mttr: 100 h, capacity: 80}
blocks:
  train: {series: [pump, header], count: 2, shares: [header]}
  station: {parallel: [train, booster]}
system: station
measures: [steady_production]
