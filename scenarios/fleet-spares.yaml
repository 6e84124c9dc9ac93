# 24 aircraft at three bases, with 13 kinds of exchangeable part and one depot: 52 stocks.
# A base mends a share of its failed parts; the depot mends the rest and ships another.
# All figures are made up: put in your own. Lives are in calendar hours.
#
# As written, each base holds one of everything and the depot two. `simdep spares` does better.
format: 1
name: A fleet with three bases and a depot
description: Production is the share of the fleet that is ready to fly.
horizon: 10 y
demand: 24  # aircraft
parameters: {to_north: 3 d, to_east: 5 d, to_island: 10 d, bench: 4 d, swap: 3 h}

stocks:
  engine_depot: {initial: 2, price: 900000, repair: {time: {dist: lognormal, mean: 45 d, sd: 22 d}}}
  engine_north: {initial: 1, from: engine_depot, lead_time: $to_north, repair: {time: $bench, share: 10%}}
  engine_east: {initial: 1, from: engine_depot, lead_time: $to_east, repair: {time: $bench, share: 10%}}
  engine_island: {initial: 1, from: engine_depot, lead_time: $to_island, repair: {time: $bench, share: 10%}}
  gearbox_depot: {initial: 2, price: 320000, repair: {time: {dist: lognormal, mean: 40 d, sd: 20 d}}}
  gearbox_north: {initial: 1, from: gearbox_depot, lead_time: $to_north, repair: {time: $bench, share: 10%}}
  gearbox_east: {initial: 1, from: gearbox_depot, lead_time: $to_east, repair: {time: $bench, share: 10%}}
  gearbox_island: {initial: 1, from: gearbox_depot, lead_time: $to_island, repair: {time: $bench, share: 10%}}
  radar_depot: {initial: 2, price: 410000, repair: {time: {dist: lognormal, mean: 30 d, sd: 15 d}}}
  radar_north: {initial: 1, from: radar_depot, lead_time: $to_north, repair: {time: $bench, share: 30%}}
  radar_east: {initial: 1, from: radar_depot, lead_time: $to_east, repair: {time: $bench, share: 30%}}
  radar_island: {initial: 1, from: radar_depot, lead_time: $to_island, repair: {time: $bench, share: 30%}}
  computer_depot: {initial: 2, price: 95000, repair: {time: {dist: lognormal, mean: 20 d, sd: 10 d}}}
  computer_north: {initial: 1, from: computer_depot, lead_time: $to_north, repair: {time: $bench, share: 40%}}
  computer_east: {initial: 1, from: computer_depot, lead_time: $to_east, repair: {time: $bench, share: 40%}}
  computer_island: {initial: 1, from: computer_depot, lead_time: $to_island, repair: {time: $bench, share: 40%}}
  display_depot: {initial: 2, price: 28000, repair: {time: {dist: lognormal, mean: 20 d, sd: 10 d}}}
  display_north: {initial: 1, from: display_depot, lead_time: $to_north, repair: {time: $bench, share: 50%}}
  display_east: {initial: 1, from: display_depot, lead_time: $to_east, repair: {time: $bench, share: 50%}}
  display_island: {initial: 1, from: display_depot, lead_time: $to_island, repair: {time: $bench, share: 50%}}
  radio_depot: {initial: 2, price: 18000, repair: {time: {dist: lognormal, mean: 15 d, sd: 7 d}}}
  radio_north: {initial: 1, from: radio_depot, lead_time: $to_north, repair: {time: $bench, share: 60%}}
  radio_east: {initial: 1, from: radio_depot, lead_time: $to_east, repair: {time: $bench, share: 60%}}
  radio_island: {initial: 1, from: radio_depot, lead_time: $to_island, repair: {time: $bench, share: 60%}}
  gyro_depot: {initial: 2, price: 120000, repair: {time: {dist: lognormal, mean: 35 d, sd: 17 d}}}
  gyro_north: {initial: 1, from: gyro_depot, lead_time: $to_north}
  gyro_east: {initial: 1, from: gyro_depot, lead_time: $to_east}
  gyro_island: {initial: 1, from: gyro_depot, lead_time: $to_island}
  generator_depot: {initial: 2, price: 36000, repair: {time: {dist: lognormal, mean: 25 d, sd: 12 d}}}
  generator_north: {initial: 1, from: generator_depot, lead_time: $to_north, repair: {time: $bench, share: 30%}}
  generator_east: {initial: 1, from: generator_depot, lead_time: $to_east, repair: {time: $bench, share: 30%}}
  generator_island: {initial: 1, from: generator_depot, lead_time: $to_island, repair: {time: $bench, share: 30%}}
  starter_depot: {initial: 2, price: 14000, repair: {time: {dist: lognormal, mean: 20 d, sd: 10 d}}}
  starter_north: {initial: 1, from: starter_depot, lead_time: $to_north, repair: {time: $bench, share: 40%}}
  starter_east: {initial: 1, from: starter_depot, lead_time: $to_east, repair: {time: $bench, share: 40%}}
  starter_island: {initial: 1, from: starter_depot, lead_time: $to_island, repair: {time: $bench, share: 40%}}
  fuel_pump_depot: {initial: 2, price: 9000, repair: {time: {dist: lognormal, mean: 25 d, sd: 12 d}}}
  fuel_pump_north: {initial: 1, from: fuel_pump_depot, lead_time: $to_north}
  fuel_pump_east: {initial: 1, from: fuel_pump_depot, lead_time: $to_east}
  fuel_pump_island: {initial: 1, from: fuel_pump_depot, lead_time: $to_island}
  actuator_depot: {initial: 2, price: 42000, repair: {time: {dist: lognormal, mean: 30 d, sd: 15 d}}}
  actuator_north: {initial: 1, from: actuator_depot, lead_time: $to_north, repair: {time: $bench, share: 20%}}
  actuator_east: {initial: 1, from: actuator_depot, lead_time: $to_east, repair: {time: $bench, share: 20%}}
  actuator_island: {initial: 1, from: actuator_depot, lead_time: $to_island, repair: {time: $bench, share: 20%}}
  brake_depot: {initial: 2, price: 6000, repair: {time: {dist: lognormal, mean: 12 d, sd: 6 d}}}
  brake_north: {initial: 1, from: brake_depot, lead_time: $to_north, repair: {time: $bench, share: 70%}}
  brake_east: {initial: 1, from: brake_depot, lead_time: $to_east, repair: {time: $bench, share: 70%}}
  brake_island: {initial: 1, from: brake_depot, lead_time: $to_island, repair: {time: $bench, share: 70%}}
  blower_depot: {initial: 2, price: 3500, repair: {time: {dist: lognormal, mean: 15 d, sd: 7 d}}}
  blower_north: {initial: 1, from: blower_depot, lead_time: $to_north}
  blower_east: {initial: 1, from: blower_depot, lead_time: $to_east}
  blower_island: {initial: 1, from: blower_depot, lead_time: $to_island}

components:
  airframe: {mttf: 600 h, mttr: 12 h, capacity: 1}  # faults that need no part
  north_engine: {mttf: 9000 h, mttr: $swap, stock: engine_north}
  north_gearbox: {mttf: 14000 h, mttr: $swap, stock: gearbox_north}
  north_radar: {mttf: 3000 h, mttr: $swap, stock: radar_north}
  north_computer: {mttf: 4000 h, mttr: $swap, stock: computer_north}
  north_display: {mttf: 5000 h, mttr: $swap, stock: display_north}
  north_radio: {mttf: 2500 h, mttr: $swap, stock: radio_north}
  north_gyro: {mttf: 6000 h, mttr: $swap, stock: gyro_north}
  north_generator: {mttf: 7000 h, mttr: $swap, stock: generator_north}
  north_starter: {mttf: 4500 h, mttr: $swap, stock: starter_north}
  north_fuel_pump: {mttf: 8000 h, mttr: $swap, stock: fuel_pump_north}
  north_actuator: {mttf: 3500 h, mttr: $swap, stock: actuator_north}
  north_brake: {mttf: 2000 h, mttr: $swap, stock: brake_north}
  north_blower: {mttf: 5500 h, mttr: $swap, stock: blower_north}
  east_engine: {mttf: 9000 h, mttr: $swap, stock: engine_east}
  east_gearbox: {mttf: 14000 h, mttr: $swap, stock: gearbox_east}
  east_radar: {mttf: 3000 h, mttr: $swap, stock: radar_east}
  east_computer: {mttf: 4000 h, mttr: $swap, stock: computer_east}
  east_display: {mttf: 5000 h, mttr: $swap, stock: display_east}
  east_radio: {mttf: 2500 h, mttr: $swap, stock: radio_east}
  east_gyro: {mttf: 6000 h, mttr: $swap, stock: gyro_east}
  east_generator: {mttf: 7000 h, mttr: $swap, stock: generator_east}
  east_starter: {mttf: 4500 h, mttr: $swap, stock: starter_east}
  east_fuel_pump: {mttf: 8000 h, mttr: $swap, stock: fuel_pump_east}
  east_actuator: {mttf: 3500 h, mttr: $swap, stock: actuator_east}
  east_brake: {mttf: 2000 h, mttr: $swap, stock: brake_east}
  east_blower: {mttf: 5500 h, mttr: $swap, stock: blower_east}
  island_engine: {mttf: 9000 h, mttr: $swap, stock: engine_island}
  island_gearbox: {mttf: 14000 h, mttr: $swap, stock: gearbox_island}
  island_radar: {mttf: 3000 h, mttr: $swap, stock: radar_island}
  island_computer: {mttf: 4000 h, mttr: $swap, stock: computer_island}
  island_display: {mttf: 5000 h, mttr: $swap, stock: display_island}
  island_radio: {mttf: 2500 h, mttr: $swap, stock: radio_island}
  island_gyro: {mttf: 6000 h, mttr: $swap, stock: gyro_island}
  island_generator: {mttf: 7000 h, mttr: $swap, stock: generator_island}
  island_starter: {mttf: 4500 h, mttr: $swap, stock: starter_island}
  island_fuel_pump: {mttf: 8000 h, mttr: $swap, stock: fuel_pump_island}
  island_actuator: {mttf: 3500 h, mttr: $swap, stock: actuator_island}
  island_brake: {mttf: 2000 h, mttr: $swap, stock: brake_island}
  island_blower: {mttf: 5500 h, mttr: $swap, stock: blower_island}

blocks:
  north:
    count: 12
    series: [airframe, north_engine, north_gearbox, north_radar, north_computer, north_display,
      north_radio, north_gyro, north_generator, north_starter, north_fuel_pump, north_actuator,
      north_brake, north_blower]
  east:
    count: 8
    series: [airframe, east_engine, east_gearbox, east_radar, east_computer, east_display,
      east_radio, east_gyro, east_generator, east_starter, east_fuel_pump, east_actuator,
      east_brake, east_blower]
  island:
    count: 4
    series: [airframe, island_engine, island_gearbox, island_radar, island_computer,
      island_display, island_radio, island_gyro, island_generator, island_starter,
      island_fuel_pump, island_actuator, island_brake, island_blower]
  fleet: {parallel: [north, east, island]}

system: fleet
measures: [production]
