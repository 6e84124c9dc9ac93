# Generation adequacy: 11 units of 240 MW in all meet the load of rts-79.yaml, with a peak of 185 MW.
# Data: Billinton and others, "A reliability test system for educational purposes: basic data", IEEE
# Transactions on Power Systems, 4(3), 1989. Each unit starts in its steady state.
# Published: LOLE 1.09 h and EENS 9.86 MWh a year.
format: 1
name: Roy Billinton Test System
horizon: 8736 h
demand: {file: rts-load.csv, column: share, step: 1 h, scale: 185}
components:
  g0: {count: 2, capacity: 5, mttf: 4455 h, mttr: 45 h, failed_at_start: 0.01}
  g1: {count: 1, capacity: 10, mttf: 2205 h, mttr: 45 h, failed_at_start: 0.02}
  g2: {count: 4, capacity: 20, mttf: 3611.66666667 h, mttr: 55 h, failed_at_start: 0.015}
  g3: {count: 1, capacity: 20, mttf: 1755 h, mttr: 45 h, failed_at_start: 0.025}
  g4: {count: 1, capacity: 40, mttf: 2940 h, mttr: 60 h, failed_at_start: 0.02}
  g5: {count: 2, capacity: 40, mttf: 1455 h, mttr: 45 h, failed_at_start: 0.03}
blocks: {generation: {parallel: [g0, g1, g2, g3, g4, g5]}}
system: generation
measures: [shortfall_time, lost_volume, shortfalls]
