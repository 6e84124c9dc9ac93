# Two processors each have a private memory (m1, m2), and share a third (m3).
# m3 appears under both sides of the tree and is still one thing. Multiplying the sides'
# probabilities, as if they were independent, would understate the risk.
format: 1
name: Fault tree with a repeated event
horizon: 500 h
components:
  p1: {mttf: 2000 h}
  p2: {mttf: 2000 h}
  m1: {mttf: 1000 h}
  m2: {mttf: 1000 h}
  m3: {mttf: 1000 h}
blocks:
  memory1: {fails_if_all: [m1, m3]}
  memory2: {fails_if_all: [m2, m3]}
  side1: {fails_if_any: [p1, memory1]}
  side2: {fails_if_any: [p2, memory2]}
  top: {fails_if_all: [side1, side2]}
system: top
measures: [unreliability]
