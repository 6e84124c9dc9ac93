# The voter is in series with the modules, so the whole is never better than the voter:
# 0.972 for two of three modules, and 0.96228 with it.
format: 1
name: Triple modular redundancy with its voter
horizon: 1 h
components:
  module: {count: 3, failed_at_start: 0.1}
  voter: {failed_at_start: 0.01}
blocks:
  majority: {need: 2, of: [module]}
  whole: {series: [majority, voter]}
system: whole
measures: [reliability]
