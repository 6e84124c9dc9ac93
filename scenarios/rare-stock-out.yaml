# Both transformers are down when one fails during the other's short repair, or when five fail
# before a spare is replaced. The second way gives half of the downtime.
format: 1
name: Two transformers and a store of three spares
horizon: 10 y
parameters: {life: 40 y}
stocks:
  spares: {initial: 3, lead_time: {dist: exponential, mean: 6 mo}}
components:
  transformer: {count: 2, mttf: $life, mttr: 2 h, stock: spares}
blocks:
  substation: {parallel: [transformer]}
system: substation
measures: [unavailability]
