# A high-pressure trip: two of three transmitters, a logic solver, and either of two shut-off valves.
# Only dangerous failures are modelled, so the unavailability is the PFDavg of IEC 61508, which
# must be below 1e-2 for SIL 2 and below 1e-3 for SIL 3. The valves' common cause dominates it.
# All figures are plausible but illustrative.
format: 1
name: A proof-tested safety function
horizon: 12 y
parameters: {test_interval: 1 y, valve_beta: 10%}

components:
  transmitter:
    count: 3
    failure_rate: 1500 FIT
    coverage: 0.7  # found at once by diagnostics; the rest wait for the proof test
    mttr: 8 h
    inspection: {every: $test_interval}
  logic:
    failure_rate: 1000 FIT
    coverage: 0.99
    mttr: 8 h
    inspection: {every: $test_interval}
  valve:
    count: 2
    failure_rate: 3000 FIT
    coverage: 0
    mttr: 24 h
    # Testing the valves in turn finds a common failure in half the time.
    inspection: {every: $test_interval, stagger: true}

common_causes:
  blocked_lines: {members: [transmitter], beta: 5%}
  fouling: {members: [valve], beta: $valve_beta}

blocks:
  sensors: {need: 2, of: [transmitter]}
  valves: {parallel: [valve]}
  trip: {series: [sensors, logic, valves]}

system: trip
measures: [unavailability, sensors:unavailability, logic:unavailability, valves:unavailability]
