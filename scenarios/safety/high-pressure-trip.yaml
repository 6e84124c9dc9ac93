# Two of three transmitters, a 1oo2D logic solver, and either of two shut-off valves.
# This is a safety function, for `simdep sil` and `simdep report`. The figures are illustrative.
format: 1
name: High-pressure trip
mission_time: 15 y
target: RRF 250
parameters: {valve_voting: 1oo2, valve_beta: 10%}
subsystems:
  transmitters:
    voting: 2oo3
    lambda_du: 300 FIT
    lambda_dd: 700 FIT
    lambda_s: 500 FIT
    beta: 5%
    beta_d: 2%
    mttr: 8 h
    test_interval: 1 y
    test_coverage: 90%
    testing: in_turn
    bypass: 2 h
  logic: {voting: 1oo2D, lambda_du: 20 FIT, lambda_dd: 1980 FIT, lambda_s: 2000 FIT,
          beta: 2%, beta_d: 1%, switchover: 98%, mttr: 8 h, test_interval: 5 y}
  valves:
    voting: $valve_voting
    type: A
    lambda_du: 3100 FIT
    lambda_s: 1500 FIT
    beta: $valve_beta
    mttr: 24 h
    test_interval: 1 y
    test_coverage: 90%
    partial_interval: 3 mo  # partial strokes
    partial_coverage: 60%
    testing: staggered
    bypass: 4 h
