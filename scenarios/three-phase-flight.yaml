# A flight needs two of its three engines to climb, one to cruise, and two again, with the gear, to
# land. Most of the risk falls in the hour of landing: it needs what the cruise could do without.
format: 1
name: A flight in three phases
components:
  engine: {count: 3, mttf: 100 h}
  gear: {mttf: 800 h}
blocks:
  one: {parallel: [engine]}
  two: {need: 2, of: [engine]}
  approach: {series: [two, gear]}
phases:
  climb: {duration: 2 h, system: two, ages: {engine: 5}}
  cruise: {duration: 30 h, system: one, ages: {gear: 0.5}}
  landing: {duration: 1 h, system: approach, ages: {engine: 2, gear: 20}}
measures: [unreliability, "climb:unreliability", "cruise:unreliability", "landing:unreliability"]
