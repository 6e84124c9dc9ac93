# The computer of multiprocessor.yaml, with a repairer for each kind of unit.
format: 1
name: Two processors, three memories, a repairer for each kind
horizon: 1000 h
when_down: freeze  # nothing fails while the computer is down
crews:
  processor_shop: {size: 1}
  memory_shop: {size: 1}
components:
  processor: {count: 2, mttf: 100 h, mttr: 5 h, crew: processor_shop}
  memory: {count: 3, mttf: 50 h, mttr: 10 h, crew: memory_shop}
blocks:
  processors: {parallel: [processor]}
  memories: {parallel: [memory]}
  computer: {series: [processors, memories]}
system: computer
measures: [steady_unavailability, unavailability, mttf]
