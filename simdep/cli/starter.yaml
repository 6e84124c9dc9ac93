# A starter model: two pumps, one of them a spare, in series with their controller.
#
#   simdep run FILE        estimates with confidence intervals; --details explains them
#   simdep validate FILE   the same, checked against exact values
format: 1
name: Cooling water
horizon: 10 y                 # the mission; durations take s, min, h, d, w, mo or y

parameters:                   # used below as $name, and changed with --set fitters=2
  fitters: 1

crews:
  workshop: {size: $fitters}  # repairs queue for its members

components:
  pump:
    count: 2                  # pump.1 and pump.2
    mttf: 4000 h              # for wear-out, put   life: {dist: weibull, shape: 2, mean: 4000 h}
    mttr: 24 h                # for a spread, put   repair: {dist: lognormal, mean: 24 h, sd: 12 h}
    crew: workshop
  controller:
    failure_rate: 6500 FIT    # also written as 6.5e-6/h or 0.057/y
    mttr: 4 h
    crew: workshop
    priority: 1               # goes to the front of the queue

blocks:
  pumps:
    standby: [pump]           # one runs; others are {parallel: [...]} and {need: 2, of: [...]}
    dormancy: cold            # a spare does not age; hot ages in full, 0.1 at a tenth
    takeover: {fails: 1%}     # the chance that the spare does not start
  plant:
    series: [pumps, controller]

system: plant                 # the node whose failures and downtime are reported

# To report other measures than the usual ones:
# measures: [availability, mttf, pumps:failures, workshop:utilisation]
