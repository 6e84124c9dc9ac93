# The minimal cut sets are {e1}, {e2}, {e3, e4} and {e5}; those of one event are single points of
# failure. Their probabilities add up to 0.14, which is only an upper bound on the top event's.
format: 1
name: A fault tree and its cut sets
horizon: 1 h
components:
  e1: {failed_at_start: 0.01}
  e2: {failed_at_start: 0.02}
  e3: {failed_at_start: 0.2}
  e4: {failed_at_start: 0.3}
  e5: {failed_at_start: 0.05}
blocks:
  both: {fails_if_all: [e3, e4]}
  top: {fails_if_any: [e1, e2, both, e5]}
system: top
measures: [unreliability]
