# Five poor units, any one of which is enough. Unreliabilities multiply:
# 1 - 0.3 to the fifth power is 0.99757. That holds only if they fail independently.
format: 1
name: Five in parallel
horizon: 1 h
components:
  unit: {count: 5, failed_at_start: 0.3}
blocks:
  bank: {parallel: [unit]}
system: bank
measures: [reliability]
