# Generation adequacy: 32 units of 3,405 MW in all meet a load whose peak is 2,850 MW.
# Data: Reliability Test System Task Force, "IEEE Reliability Test System", IEEE Transactions on Power
# Apparatus and Systems, PAS-98(6), 1979.
# rts-load.csv is the hourly load of 52 weeks as a share of the peak: the product of that paper's weekly,
# daily and hourly tables. Each unit starts in its steady state, failed with its forced outage rate.
# Published (Allan, Billinton and Abdel-Gawad, IEEE Transactions on Power Systems, 1(4), 1986):
# LOLE 9.394 h and EENS 1,176 MWh a year. Try: simdep solve scenarios/rts-79.yaml
format: 1
name: IEEE Reliability Test System
horizon: 8736 h
demand: {file: rts-load.csv, column: share, step: 1 h, scale: 2850}
components:
  g0: {count: 5, capacity: 12, mttf: 2940 h, mttr: 60 h, failed_at_start: 0.02}
  g1: {count: 4, capacity: 20, mttf: 450 h, mttr: 50 h, failed_at_start: 0.1}
  g2: {count: 6, capacity: 50, mttf: 1980 h, mttr: 20 h, failed_at_start: 0.01}
  g3: {count: 4, capacity: 76, mttf: 1960 h, mttr: 40 h, failed_at_start: 0.02}
  g4: {count: 3, capacity: 100, mttf: 1200 h, mttr: 50 h, failed_at_start: 0.04}
  g5: {count: 4, capacity: 155, mttf: 960 h, mttr: 40 h, failed_at_start: 0.04}
  g6: {count: 3, capacity: 197, mttf: 950 h, mttr: 50 h, failed_at_start: 0.05}
  g7: {count: 1, capacity: 350, mttf: 1150 h, mttr: 100 h, failed_at_start: 0.08}
  g8: {count: 2, capacity: 400, mttf: 1100 h, mttr: 150 h, failed_at_start: 0.12}
blocks: {generation: {parallel: [g0, g1, g2, g3, g4, g5, g6, g7, g8]}}
system: generation
measures: [shortfall_time, lost_volume, shortfalls]
