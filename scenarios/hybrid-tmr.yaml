# Three modules vote, and a spare replaces the first to fail. This beats a single module while a
# module's reliability is above 0.232 with a hot spare (--set dormancy=1), or above 0.179 with
# a spare that ages at a tenth of the speed. Plain voting needs 0.5.
format: 1
name: Three voting modules and one spare
horizon: 1000 h
parameters: {dormancy: 0.1}
components:
  module: {count: 4, mttf: 1000 h}
blocks:
  # Three are kept in service, though two are enough.
  core: {standby: [module], running: 3, need: 2, dormancy: $dormancy}
system: core
measures: [reliability, mttf]
