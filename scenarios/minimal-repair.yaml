# A minimal repair leaves the compressor as old as it was, so failures come ever faster until the
# overhaul renews it. Their expected number between overhauls is the cumulative hazard.
format: 1
name: Minimal repair between yearly overhauls
horizon: 30 mo
components:
  compressor:
    life: {dist: weibull, shape: 2.2, scale: 4000 h}
    repair: {dist: fixed, value: 0}
    restoration: 0  # as bad as old
    preventive: {every: 1 y, clock: calendar}
system: compressor
measures: [failures]
