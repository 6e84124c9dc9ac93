# A repair takes 5 h, but a part takes 100 h to come. Each part that is used is reordered.
# With no shelf (--set parts=0) the line is down 28% of the time; with two parts, 3.6%.
format: 1
name: Four machines and a shelf of parts
horizon: 1 y
parameters: {parts: 2}
crews:
  shop: {size: 1}
stocks:
  shelf:
    initial: $parts
    lead_time: {dist: exponential, mean: 100 h}
    unit_cost: 400
    holding_cost: 0.5/h
components:
  machine: {count: 4, mttf: 300 h, mttr: 5 h, crew: shop, stock: shelf}
blocks:
  line: {need: 3, of: [machine]}
costs: {downtime: 100/h}
system: line
measures: [steady_unavailability, shelf:steady_fill_rate, steady_cost_rate]
