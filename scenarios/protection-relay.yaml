# A relay's unavailability is its probability of failure on demand (PFD). Half of its failures are
# failures to trip; the self-test finds nine in ten of those, and the rest wait for the next test.
# PFD ≈ λu [(1 - c) T/2 + c MTTR] = 1.13e-5, or 5.8e-6 with --set test_interval=3mo.
format: 1
name: A self-testing protection relay
horizon: 10 y
parameters: {rate: 1e-7/h, dangerous: 0.5, test_interval: 6 mo}
components:
  relay:
    failure_rate: $rate * $dangerous
    coverage: 0.9
    mttr: 8 h
    inspection: {every: $test_interval}
system: relay
measures: [unavailability]
