# The control computers of locomotive.yaml, checked on a fixed date each year.
# A hidden fault then waits half a year on average, not a whole one, and the locomotive is stuck
# once in about 26 years instead of 20.
format: 1
name: Locomotive control, checked every year
horizon: 30 y
crews:
  depot: {size: 1}
components:
  member:
    count: 2
    failure_rate: 1e-4/h
    mttr: 10 h
    crew: depot
    coverage: {in_service: 1, standby: 0.9}
    inspection: {every: 1 y}  # a bare duration is a fixed one
blocks:
  control:
    standby: [member]
    dormancy: hot
    takeover: {bumpless: 0.9, fails: 0.01, outage: {dist: exponential, mean: 6 min}}
system: control
measures: [steady_unavailability, control.lost:mtbf]
