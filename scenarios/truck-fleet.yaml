# Thirty trucks of mixed ages, whose engines and gearboxes wear out, share two workshop bays.
# What will each of the next five years take? All figures are plausible but illustrative.
format: 1
name: A five-year plan for thirty trucks
horizon: 5 y
parameters: {bays: 2, overhaul: 16000 h}
crews:
  bays: {size: $bays}
  fitters: {size: 3, work_cost: 90/h}
stocks:
  engines: {initial: 2, lead_time: 30 d, unit_cost: 45000}
  gearboxes: {initial: 2, lead_time: 21 d, unit_cost: 14000}
components:
  engine:
    life: {dist: weibull, shape: 3, scale: 24000 h}
    age: {dist: uniform, low: 0, high: 15000 h}  # or a list, or a column of the fleet's register
    repair: {dist: lognormal, mean: 120 h, sd: 50 h}
    crew: fitters
    stock: engines
    cost: 30000  # recovery and damage
    preventive: {every: $overhaul, duration: 60 h, crew: fitters, stock: engines}
  gearbox:
    life: {dist: weibull, shape: 2.2, scale: 20000 h}
    age: {dist: uniform, low: 0, high: 12000 h}
    repair: {dist: lognormal, mean: 48 h, sd: 20 h}
    crew: fitters
    stock: gearboxes
    cost: 9000
    # An old gearbox is changed while the truck is in for a failure.
    preventive: {opportunity: 12000 h, opportunity_of: truck, duration: 24 h, crew: fitters,
                 stock: gearboxes}
blocks:
  truck: {series: [engine, gearbox], count: 30, freeze: true, berth: bays}
  fleet: {need: 27, of: [truck]}
costs: {discount_rate: 7%/y}
system: fleet
measures: [truck:availability, truck.engine:failures, truck.gearbox:failures, bays:utilisation, cost]
