# The control computers of locomotive-yearly.yaml, which now swap roles every month.
# A swap is a test of the spare: a hidden fault shows while the other member still works.
format: 1
name: Locomotive control, with roles swapped every month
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
    inspection: {every: 1 y}
blocks:
  control:
    standby: [member]
    dormancy: hot
    rotate: 1 mo
    takeover: {bumpless: 0.9, fails: 0.01, outage: {dist: exponential, mean: 6 min}}
system: control
measures: [steady_unavailability, control.lost:mtbf]
