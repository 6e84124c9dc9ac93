# One of two processors and one of three memories must work. Nothing fails while the computer is
# down, which leaves eleven states. The one engineer drops a memory to mend a processor.
# With --set engineers=0 nothing is repaired. Compare multiprocessor-two-crews.yaml.
format: 1
name: Two processors, three memories, processors repaired first
horizon: 1000 h
when_down: freeze
parameters: {engineers: 1}
crews:
  engineer: {size: $engineers, preempt: true}
components:
  processor: {count: 2, mttf: 100 h, mttr: 5 h, crew: engineer, priority: 1}
  memory: {count: 3, mttf: 50 h, mttr: 10 h, crew: engineer, priority: 2}
blocks:
  processors: {parallel: [processor]}
  memories: {parallel: [memory]}
  computer: {series: [processors, memories]}
system: computer
measures: [steady_unavailability, unavailability, mttf]
