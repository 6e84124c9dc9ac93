# When a pump fails, the others work harder and fail sooner. One pump keeps the system up but meets
# only half the demand, so production says more than availability does.
format: 1
name: Three half-size pumps that share the load
horizon: 1 y
demand: 100
crews:
  shop: {size: 1}
components:
  pump: {count: 3, mttf: 500 h, mttr: 40 h, crew: shop, capacity: 50}
blocks:
  # With two pumps up each ages 1.5 times as fast, and with one, 3 times.
  pumps: {parallel: [pump], load: {2: 1.5, 1: 3}}
system: pumps
measures: [steady_production, mttf]
