# A relay can fail to trip, which stays hidden until a test, or trip without cause.
# If either of two relays may trip the breaker, failures to trip become rarer and false trips
# commoner. If both must agree, it is the reverse. The figures are illustrative.
format: 1
name: Two protection relays, wired both ways
horizon: 10 y
components:
  # The two faults lie in different circuits and are independent, so each is a component.
  stuck:
    count: 2
    failure_rate: 1e-5/h
    coverage: 0
    inspection: {every: 1 y}
    repair: {dist: fixed, value: 0}
  spurious: {count: 2, failure_rate: 1e-4/h, mttr: 48 h}
blocks:
  either_fails_to_trip: {fails_if_all: [stuck]}
  either_trips_falsely: {fails_if_any: [spurious]}
  both_fail_to_trip: {fails_if_any: [stuck]}
  both_trip_falsely: {fails_if_all: [spurious]}
system: either_fails_to_trip
measures:
  - either_fails_to_trip:unavailability
  - both_fail_to_trip:unavailability
  - either_trips_falsely:failures
  - both_trip_falsely:failures
