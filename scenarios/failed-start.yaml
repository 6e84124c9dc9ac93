# Three starts in a hundred fail. "strikes" says that the fault is in the panel, which is mended in
# hours, and not in the compressor, which would take months. The figures are illustrative.
format: 1
name: A standby compressor train that may fail to start
horizon: 20 y
components:
  compressor: {mttf: 10 y, mttr: 2000 h}
  panel: {mttf: 1000 h, mttr: 4 h}
blocks:
  train: {series: [compressor, panel], count: 2}
  station: {standby: [train], dormancy: cold, takeover: {fails: 0.03, strikes: panel}}
system: station
measures: [steady_unavailability]
