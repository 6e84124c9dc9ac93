# A safety function: subsystems that must all act. Rates are for one channel; 1 FIT is 1e-9/h.
# These figures only show the form. Replace them by those of your own devices.
format: 1
name: My safety function
mission_time: 15 y
demand_mode: low  # or high, or continuous, which are judged by PFH
target: SIL 2  # or RRF 500, or a PFDavg

subsystems:
  sensors:
    voting: 2oo3  # any MooN, or 1oo2D
    type: B  # A for simple elements, B for complex ones
    lambda_du: 150 FIT  # dangerous and undetected
    lambda_dd: 800 FIT  # dangerous, but detected by diagnostics
    lambda_s: 400 FIT  # safe: the channel votes to trip
    beta: 5%  # the share of lambda_du that strikes all channels
    beta_d: 2%
    mttr: 8 h
    on_detection: repair  # or shutdown, or trip
    test_interval: 1 y
    test_coverage: 95%  # the rest stays hidden for the mission time
    bypass: 2 h  # a channel cannot act during its test
    testing: in_turn  # or together, or staggered
  logic: {voting: 1oo1, lambda_du: 10 FIT, lambda_dd: 990 FIT, lambda_s: 1000 FIT, mttr: 8 h, test_interval: 5 y}
  valve:
    voting: 1oo1
    type: A
    lambda_du: 1000 FIT
    lambda_s: 1600 FIT
    mttr: 24 h
    test_interval: 1 y
    test_coverage: 95%
    partial_interval: 3 mo  # partial strokes
    partial_coverage: 60%
