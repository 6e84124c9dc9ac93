# A tank holds 30 h of the demand, and the plant has 30% to spare for refilling it.
# `simdep audit` tells what it would cost to ignore the tank.
format: 1
name: Plant with a surge tank
horizon: 1000 h
demand: 10
costs: {lost_volume: 7}
components: {plant: {mttf: 100 h, mttr: 20 h, capacity: 13}}
blocks: {tank: {buffer: plant, size: 300}}
system: tank
measures: [steady_production, steady_failure_rate, tank:steady_full]
