# The centre that sends movement authorities to trains, as a repairable fault tree with the figures
# of Flammini et al. (2005). Its unavailability of 6.9e-12 comes by several routes, of two and
# of three failures, and a rare-event method must find them all.
format: 1
name: Railway radio block centre (Flammini et al. 2005)
horizon: 1 y
parameters: {stress: 1}  # multiplies every failure rate; the rates are per hour
components:
  power: {count: 3, failure_rate: $stress * 1.8182e-05, mttr: 10 min}
  wan: {count: 2, failure_rate: $stress * 2.5e-06, mttr: 10 min}
  bus: {count: 2, failure_rate: $stress * 4.4444e-06, mttr: 15 min}
  radio: {count: 2, failure_rate: $stress * 5.7078e-06, mttr: 10 min}
  cpu: {count: 3, failure_rate: $stress * 7.4074e-06, mttr: 10 min}
  voter: {count: 2, failure_rate: $stress * 3.003e-09, mttr: 15 min}
blocks:
  power_lost: {fails_if: 3, of: [power]}
  wan_lost: {fails_if: 2, of: [wan]}
  bus_lost: {fails_if: 2, of: [bus]}
  radio_lost: {fails_if: 2, of: [radio]}
  cpu_lost: {fails_if: 2, of: [cpu]}
  voter_lost: {fails_if: 2, of: [voter]}
  centre: {fails_if_any: [power_lost, wan_lost, bus_lost, radio_lost, cpu_lost, voter_lost]}
system: centre
measures: [steady_unavailability]
