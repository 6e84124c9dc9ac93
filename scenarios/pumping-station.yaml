# A water pumping station: three trains of half the demand each, two running and one in reserve.
# The pumps wear, the fitters work days, and pump kits take weeks to come.
# All figures are plausible but illustrative: put in your own.
#
# Three choices trade one cost against another, and the values below are about the cheapest:
#   fitters    salaries against waiting
#   kits       the cost of the shelf against waiting for a delivery
#   overhaul   planned work against breakdowns
format: 1
name: Pumping station
horizon: 20 y
parameters: {fitters: 2, kits: 2, overhaul: 4000 h}

demand: 1200  # m³/h, as are the capacities
costs:
  lost_production: 6000/h  # with no water delivered; half as much with half
  discount_rate: 0.05/y

crews:
  day_shift:
    size: $fitters
    shift: {days: [mon, tue, wed, thu, fri], from: "07:00", to: "16:00"}
    salary: 15000/y  # the station's share of each fitter

stocks:
  store:  # each kit that is taken is reordered
    initial: $kits
    lead_time: {dist: lognormal, mean: 6 w, sd: 2 w}
    unit_cost: 4000
    holding_cost: 2000/y

components:
  pump:
    life: {dist: weibull, shape: 2.8, scale: 9000 h}
    repair: {dist: lognormal, mean: 40 h, sd: 20 h}
    crew: day_shift
    priority: 1  # repairs go before overhauls
    stock: store
    cost: 18000  # a breakdown damages more than the kit replaces
    capacity: 600
    preventive:
      every: $overhaul  # running hours since the pump was last as good as new
      duration: 12 h
      crew: day_shift
      stock: store
      cost: 1000
      defer: true  # not while another train is down
  drive:  # motor and frequency converter
    mttf: 6000 h
    repair: {dist: lognormal, mean: 24 h, sd: 24 h}
    crew: day_shift
    priority: 1
    cost: 2500
  mains: {mttf: 2 y, mttr: 3 h}  # restored by the network operator

blocks:
  train: {series: [pump, drive], count: 3}
  trains:
    standby: [train]
    running: 2
    need: 1  # one train keeps the station up, at half the flow
    dormancy: cold
    takeover: {fails: 0.01, strikes: pump}
  station: {series: [mains, trains]}

system: station
measures: [production, availability, cost, day_shift:utilisation, store:fill_rate]
