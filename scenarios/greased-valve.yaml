# Monthly greasing does not show whether the valve would close ("reveals: false"), so a failure
# waits for the yearly test. That falls due with a greasing, and follows it.
format: 1
name: A valve that is greased monthly and tested yearly
horizon: 10 y
components:
  valve:
    failure_rate: 2e-5/h
    coverage: 0
    mttr: 8 h
    inspection: {every: 1 y}
    preventive: {clock: calendar, every: 1 mo, restoration: 0, offline: false, reveals: false}
system: valve
measures: [unavailability]
