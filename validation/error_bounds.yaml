# Models for the record of the numerical solver's error bounds. Each is some like pumps with one
# repairer, over 5,000 h, and states only how it differs from the two in parallel that are `usual`.
usual:
  pump:
    count: 2
    life: {dist: weibull, shape: 2.5, scale: 1000 h}
    repair: {dist: lognormal, mean: 80 h, sd: 50 h}
    crew: shop
    cost: 100
  block: {parallel: [pump]}

# The truth of these is an exact value.
solved:
  One unit: {pump: {count: 1}}
  One unit, early failures and a long tail of repairs:
    pump:
      count: 1
      life: {dist: weibull, shape: 0.6, scale: 1000 h}
      repair: {dist: lognormal, mean: 50 h, sd: 150 h}
  One unit, bounded times:
    pump:
      count: 1
      life: {dist: uniform, low: 400 h, high: 900 h}
      repair: {dist: triangular, low: 20 h, mode: 50 h, high: 200 h}
  One unit, replaced at a set age:
    pump: {count: 1, repair: {dist: fixed, value: 48 h}, preventive: {every: 700 h, duration: 8 h, cost: 10}}
  One unit, minimal repair:
    pump:
      count: 1
      repair: {dist: fixed, value: 0}
      restoration: 0
      preventive: {every: 1400 h, clock: calendar, cost: 10}
  Two with a repairer each, rare failures:
    pump: {life: {dist: weibull, shape: 2, scale: 30000 h}, repair: {dist: fixed, value: 8 h}, crew: null}
  Cold spares, no repair:
    pump: {count: 3, repair: null, crew: null, cost: null}
    block: {standby: [pump], dormancy: cold}
  Four of constant rate, fixed repair:
    pump: {count: 4, life: {dist: exponential, mean: 1000 h}, repair: {dist: fixed, value: 48 h}}
    block: {need: 3, of: [pump]}
  Erlang times, 2 of 3:
    pump: &erlang
      count: 3
      life: {dist: gamma, shape: 4, scale: 250 h}
      repair: {dist: gamma, shape: 3, scale: 30 h}
    block: {need: 2, of: [pump]}
  Erlang times, warm standby and a stock:
    pump: {<<: *erlang, count: 2, stock: kits}
    block: {standby: [pump], dormancy: 0.3, takeover: {fails: 0.05}}
    stocks: {kits: {initial: 1, lead_time: {dist: gamma, shape: 2, scale: 150 h}}}
  Erlang times, inspections:
    pump: {<<: *erlang, count: 2, coverage: 0.3, inspection: {every: 500 h}}
  Erlang times, calendar overhauls:
    pump: {<<: *erlang, count: 2, preventive: {every: 600 h, clock: calendar, stagger: true, cost: 10}}
  Erlang times, load sharing:
    pump: {<<: *erlang, count: 2}
    block: {parallel: [pump], load: {1: 2}}

# The truth of these is a long simulation.
simulated:
  2 of 3, fixed repair:
    pump: {count: 3, repair: {dist: fixed, value: 48 h}}
    block: {need: 2, of: [pump]}
  3 of 4: {pump: {count: 4}, block: {need: 3, of: [pump]}}
  Imperfect repair, Kijima II: {pump: {restoration: 0.6}}
  One unit, Kijima I: {pump: {count: 1, restoration: 0.6, kijima: 1}}
  Overhauls by age:
    pump: {preventive: {every: 900 h, duration: 24 h, crew: shop, cost: 10}}
  Overhauls by age that start in step:
    pump: {preventive: {every: 900 h, duration: {dist: lognormal, mean: 24 h, sd: 6 h}, cost: 10}}
  Overhauls by the calendar, minimal repair:
    pump: {restoration: 0, preventive: {every: 1400 h, clock: calendar, duration: 10 h, crew: shop}}
  Imperfect overhauls:
    pump: {count: 1, preventive: {every: 450 h, restoration: 0.5, duration: 5 h, crew: shop}}
  Modes with their own ages:
    pump:
      count: 1
      life: null
      renews: mode
      modes:
        seal: {life: {dist: weibull, shape: 3, scale: 900 h}}
        bearing: {life: {dist: weibull, shape: 2, scale: 2500 h}}
  A stock with a fixed lead time:
    pump: {stock: kits}
    stocks: {kits: {initial: 1, lead_time: 300 h}}
