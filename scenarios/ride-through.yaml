# A battery bridges those outages of the mains that are shorter than 90 minutes.
# With `--set recharge=30h` it is often not yet full when the next one comes.
format: 1
name: Battery on a weak grid
horizon: 1000 h
parameters: {recharge: 0 h}
components: {mains: {mttf: 40 h, mttr: 1 h}}
blocks: {ups: {buffer: mains, holds: 90 min, refill: $recharge}}
system: ups
measures: [steady_unavailability, mtbf, mttf]
