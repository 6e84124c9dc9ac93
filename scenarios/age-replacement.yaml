# A failure costs five times as much as a planned replacement. Replacing too early wastes life, and
# too late invites failures: the cost per hour is least at an age of 493 h.
# With --set shape=1 the part does not wear, and no age is better than running to failure.
format: 1
name: Replace at failure or at a set age
horizon: 10 y
parameters: {age: 500 h, shape: 2.5}
components:
  part:
    life: {dist: weibull, shape: $shape, scale: 1000 h}
    repair: {dist: fixed, value: 0}
    cost: 5
    preventive: {every: $age, clock: age, cost: 1}
system: part
measures: [steady_cost_rate, steady_failure_rate]
