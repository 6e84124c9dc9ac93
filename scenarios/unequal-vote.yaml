# Two of three unlike sensors must work. Each has its own repairer, so they are independent,
# and their availabilities combine by the same rules as reliabilities do.
format: 1
name: Two of three unlike sensors
horizon: 1 y
components:
  radar: {mttf: 500 h, mttr: 20 h}
  ultrasonic: {mttf: 300 h, mttr: 10 h}
  float: {mttf: 200 h, mttr: 30 h}
blocks:
  # `need` counts working units. A fault tree counts failed ones: {fails_if: 2, of: [...]}.
  level: {need: 2, of: [radar, ultrasonic, float]}
system: level
measures: [steady_unavailability]
