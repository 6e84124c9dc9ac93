# Two pairs, each comparing its own results, taken here as three of four units.
# With one voter the reliability is 0.938223. With a comparator for each pair and a switch
# between them it is 0.927912: every part added in series takes something away.
format: 1
name: Pair and spare
horizon: 1 h
components:
  unit: {count: 4, failed_at_start: 0.1}
  voter: {failed_at_start: 0.01}
  comparator: {count: 2, failed_at_start: 0.01}
  switch: {failed_at_start: 0.001}
blocks:
  units: {need: 3, of: [unit]}
  whole: {series: [units, voter]}
  switched: {series: [units, comparator, switch]}  # the other design, over the same units
system: whole
measures: [reliability, switched:reliability]
