# A small plant treats and liquefies gas into a tank, from which a steady flow is exported.
# The equipment and its structure are in equipment.csv. All data are made up, though plausible.
#
#   simdep report scenarios/gas-plant/model.yaml
format: 1
name: Gas plant
horizon: 10 y
demand: 100                   # t/h, like the capacities; the tank's 2400 t last for a day
components: equipment.csv

crews:
  mechanics: {size: 2, shift: {from: "06:00", to: "22:00"}, work_cost: 180/h}
  technicians: {size: 1, work_cost: 150/h}
stocks:
  seal kits: {initial: 1, lead_time: 60 d, unit_cost: 45000}
  rotors: {initial: 0, lead_time: 30 d, unit_cost: 400000}
costs: {lost_volume: 150, discount_rate: 8%/y}
measures: [production, availability, cost]

report:
  title: Production availability of the gas plant
  client: Example Gas
  author: Reliability group
  revision: A
  conclusions: >
    The plant meets close to 97% of the demand. The turbine's overhauls are the largest single
    loss, and make the poorest years.


    Waiting for parts and people makes up a third of the loss. A second seal kit and a night shift
    should be priced before any new equipment.
