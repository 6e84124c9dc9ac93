# One of two units (1oo2). Without repair the second unit adds only half a life: MTTF = 3/(2λ).
# With repair it adds many: MTTF = (3λ + μ)/(2λ²). Try --set repairers=0.
# A second repairer leaves the MTTF alone, but halves the time for which both are down.
format: 1
name: One of two
horizon: 2000 h
parameters: {repairers: 1}
crews:
  shop: {size: $repairers}
components:
  unit: {count: 2, mttf: 1000 h, mttr: 50 h, crew: shop}
blocks:
  pair: {parallel: [unit]}
system: pair
measures: [reliability, mttf, steady_unavailability]
