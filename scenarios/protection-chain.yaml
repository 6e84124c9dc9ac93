# The relay of protection-relay.yaml as the Markov chain that textbooks draw for it.
# The wait for the next test is stood in for by a random time with the same mean, half the interval.
format: 1
name: Self-testing protection relay as a Markov chain
horizon: 10 y
parameters: {rate: 5e-8/h, coverage: 0.9}
components:
  relay:
    states: {ok: up, detected: down, hidden: down}
    start: ok
    transitions:
      - {from: ok, to: detected, rate: $rate * $coverage}
      - {from: ok, to: hidden, rate: $rate * (1 - $coverage)}
      - {from: detected, to: ok, rate: 0.125/h}
      - {from: hidden, to: ok, after: {dist: exponential, mean: 2190 h}}
system: relay
measures: [steady_unavailability]
