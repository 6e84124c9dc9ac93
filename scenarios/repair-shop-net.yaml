# A Petri net. Failed machines wait for a fitter, who takes one to the bench at once.
# Try: simdep draw scenarios/repair-shop-net.yaml -o net.png
name: Five machines, of which three are needed, as a Petri net
horizon: 1 y
parameters: {mttf: 100 h, fitters: 2}
measures: [steady_unavailability, mttf, "shop.working:steady_tokens", "shop.begin:steady_firing_rate"]
components:
  shop:
    places: {working: 5, failed: 0, idle: $fitters, on_bench: 0}
    transitions:
      - {name: fail, takes: [working], gives: [failed], rate: 1/$mttf, servers: all}
      - {name: begin, takes: [failed, idle], gives: [on_bench]}
      - {name: mend, takes: [on_bench], gives: [working, idle], rate: 0.05/h, servers: all}
    down_if: working < 3
system: shop
