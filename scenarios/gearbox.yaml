# A trip is reset in an hour, and does nothing for the gears: each mode keeps its own age.
# With "renews: unit" every reset would renew them, and they would hardly ever fail.
# `simdep audit` shows the difference. The figures are illustrative.
format: 1
name: A gearbox that trips often, and wears out
horizon: 20 y
components:
  gearbox:
    renews: mode
    modes:
      trip: {mttf: 2000 h, mttr: 1 h}
      gears: {life: {dist: weibull, shape: 4, scale: 10000 h}, mttr: 120 h}
system: gearbox
measures: [steady_availability, gearbox.gears:steady_failure_rate]
