# A data hall fed from the grid, with two generators of which one is enough, and two UPS modules of
# which one is enough. The batteries carry the load while a generator starts, so a takeover is
# bumpless. What puts the hall at risk is a generator that does not start, or that has failed
# unnoticed since its last test run. All figures are plausible but illustrative.
format: 1
name: Data centre power
horizon: 15 y
parameters: {fails_to_start: 0.02, test_interval: 1 mo}

crews:
  contractor: {size: 1}

components:
  grid:
    mttf: 4 mo
    repair: {dist: lognormal, mean: 2 h, sd: 4 h}  # mostly brief, now and then a day
  generator:
    count: 2
    mttf: 1000 h  # of running
    dormancy: 0.02  # at rest it fails fifty times less often,
    coverage: {in_service: 1, standby: 0.3}  # but mostly unnoticed
    inspection: {every: $test_interval, stagger: true}
    repair: {dist: lognormal, mean: 36 h, sd: 24 h}
    crew: contractor
  ups:
    count: 2
    mttf: 100000 h
    repair: {dist: lognormal, mean: 12 h, sd: 6 h}
  switchboard:
    mttf: 150 y
    repair: {dist: lognormal, mean: 6 h, sd: 3 h}

common_causes:
  ups_controls: {members: [ups], beta: 2%}

blocks:
  supply:
    standby: [grid, generator]  # tried in this order
    dormancy: hot  # for the grid; the generators state their own
    takeover: {fails: $fails_to_start}
    failback: true  # back to the grid as soon as it returns
  conditioning: {parallel: [ups]}
  hall: {series: [supply, conditioning, switchboard]}

system: hall
measures: [unavailability, failures, reliability, supply:failures]
