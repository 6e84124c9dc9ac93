# The demand steps three times a day. At its peak all three generators are needed, and one fitter
# repairs them in turn.
format: 1
name: Three generators and a daily load
horizon: 5 d
demand: {values: [40, 100, 130], step: 8 h}
costs: {lost_volume: 3}
crews: {fitter: {size: 1}}
components: {generator: {count: 3, mttf: 150 h, mttr: 20 h, crew: fitter, capacity: 50}}
blocks: {station: {parallel: [generator]}}
system: station
measures: [production, lost_volume, shortfall_time, shortfalls]
