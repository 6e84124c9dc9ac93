# The MTTF is the mean of two that lie far apart: nine tenths of a pair's, and one tenth of a single
# pump's. The inverse of the mean hazard would be only ten times the single pump's.
format: 1
name: One back-up in ten will never work
horizon: 1 y
parameters: {life: 10 y}
components:
  pump: {mttf: $life, mttr: 4 h}
  diesel: {mttf: $life, mttr: 4 h}
  misinstalled: {failed_at_start: 0.1}
blocks:
  backup: {series: [diesel, misinstalled]}
  supply: {parallel: [pump, backup]}
system: supply
measures: [mttf]
