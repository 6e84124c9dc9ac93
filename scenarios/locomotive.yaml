# A locomotive is driven by two control computers: one in service, the other a hot spare.
# Redundancy on paper is spoilt in two ways. A fault of the spare may go unnoticed until the
# next check, and the takeover itself may stumble or fail.
#
# Expect about half an hour of downtime a year, and a stuck locomotive once in about 20 years.
# The checks come at random here, which makes the model a Markov chain of seven states.
# locomotive-yearly.yaml has them on fixed dates.
format: 1
name: Locomotive control, checked once a year on average
horizon: 30 y

crews:
  depot: {size: 1}

components:
  member:
    count: 2
    failure_rate: 1e-4/h
    mttr: 10 h
    crew: depot
    # Every fault of the member in service is noticed, but one in ten of the spare's is not.
    coverage: {in_service: 1, standby: 0.9}
    inspection: {every: {dist: exponential, mean: 1 y}}

blocks:
  control:
    standby: [member]
    dormancy: hot
    # Of 100 takeovers, 90 go unnoticed, 9 stop the train for some minutes, and 1 fails.
    takeover: {bumpless: 0.9, fails: 0.01, outage: {dist: exponential, mean: 6 min}}

system: control

measures:
  - steady_unavailability  # every stop, long or short
  - control.lost:mtbf      # `lost` leaves out the short stops: no member is left to take over
