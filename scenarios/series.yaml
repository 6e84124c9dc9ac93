# Five units, all needed. Reliabilities multiply, so the whole is worse than its worst part:
# 0.99 to the fifth power is 0.95099.
format: 1
name: Five in series
horizon: 1 h
components:
  # Where only a probability of failure is known, time plays no part and any horizon serves.
  unit: {count: 5, failed_at_start: 0.01}
blocks:
  chain: {series: [unit]}
system: chain
measures: [reliability]
