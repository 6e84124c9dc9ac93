# Redundancy against one failure mode is a series system against the other. The car cannot brake
# only if both brakes fail open, but cannot be driven if either fails closed.
# Nothing is repaired here; brakes-serviced.yaml adds that.
format: 1
name: Two brakes that fail open or closed
horizon: 1 y
components:
  brake:
    count: 2
    modes:  # these compete: a brake that has failed one way cannot fail the other
      open: {failure_rate: 3e-5/h}
      closed: {failure_rate: 1e-5/h}
blocks:
  cannot_brake: {fails_if_all: [brake.open]}
  cannot_cruise: {fails_if_any: [brake.closed]}
  car: {fails_if_any: [cannot_brake, cannot_cruise]}
system: car
measures: [cannot_brake:unreliability, cannot_cruise:unreliability]
