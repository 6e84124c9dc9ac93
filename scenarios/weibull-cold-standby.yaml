# A cold spare does not wear while it waits, so the two lives add, provided that it starts.
# One time in twenty it does not.
format: 1
name: Two wearing units, one cold
horizon: 1500 h
components:
  unit: {count: 2, life: {dist: weibull, shape: 2.5, scale: 1000 h}}
blocks:
  pair: {standby: [unit], dormancy: cold, takeover: {fails: 0.05}}
system: pair
measures: [reliability, mttf]
