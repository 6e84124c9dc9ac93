# An offshore wind farm of 80 turbines, served from port by day, when the sea allows.
# The weather is MADE UP (by offshore_weather.py): three years of hourly wave heights (m) and wind
# speeds (m/s), from which each mission draws 20. All other figures are illustrative too.
#
# Two choices trade charter and wages against lost production:
#   vessels       crew transfer vessels, each of which serves two teams at once
#   technicians   on duty each day
format: 1
name: Offshore wind farm, in made-up weather
description: Production is the share of turbine time that is available, whatever the wind.
horizon: 20 y
parameters: {vessels: 2, technicians: 8}

demand: 80  # turbines
costs:
  lost_production: 20000/h  # of the whole farm: 250 an hour for each turbine

crews:
  places:  # for a team on a vessel
    size: 2 * $vessels
    salary: 1500/d
    travel: 1 h
    works_if:
      - {file: offshore-weather-made-up.csv, column: waves, step: 1 h, shuffle: 1 y, at_most: 1.5}
      - {file: offshore-weather-made-up.csv, column: wind, step: 1 h, shuffle: 1 y, at_most: 15}
  technicians:
    size: $technicians
    salary: 160000/y  # two people in rotation
    shift: {from: "07:00", to: "19:00", last_start: "16:00"}
  jack_up:  # a crane vessel with its own people, chartered once two turbines need it
    call_out: {jobs: 2, delay: {dist: lognormal, mean: 40 d, sd: 15 d}, cost: 400000}
    salary: 120000/d
    travel: 6 h
    works_if:
      - {file: offshore-weather-made-up.csv, column: waves, step: 1 h, shuffle: 1 y, at_most: 2}
      - {file: offshore-weather-made-up.csv, column: wind, step: 1 h, shuffle: 1 y, at_most: 10}

components:
  turbine:
    count: 80
    capacity: 1
    renews: mode
    modes:
      minor:
        failure_rate: 6/y
        repair: {dist: lognormal, mean: 6 h, sd: 3 h}
        crew: {places: 1, technicians: 2}
        priority: 1
        cost: 1000
      major:
        failure_rate: 0.8/y
        repair: {dist: lognormal, mean: 22 h, sd: 10 h}
        crew: {places: 1, technicians: 3}
        priority: 2
        cost: 18000
      replacement:  # of a gearbox, a generator or a blade
        life: {dist: weibull, shape: 1.8, scale: 14 y}
        repair: {dist: lognormal, mean: 50 h, sd: 15 h}
        crew: jack_up
        cost: 350000
    preventive:  # the yearly service, which waits for repairs and makes nothing younger
      every: 1 y
      clock: calendar
      first: {dist: uniform, low: 100 d, high: 230 d}
      duration: 36 h
      restoration: 0
      crew: {places: 1, technicians: 3}
      cost: 15000

blocks:
  farm: {parallel: [turbine]}

system: farm
measures: [production, cost, technicians:load, places:load, jack_up:call_outs]
