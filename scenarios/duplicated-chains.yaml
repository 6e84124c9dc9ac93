# Two designs over the same sensors and controllers. Separate chains need one whole chain to work.
# Cross-coupled chains can pair either sensor with either controller, but depend on the switch.
# Coupling wins here, and loses with --set switch_mttf=20000h.
format: 1
name: Duplicated chains, separate or cross-coupled
horizon: 2000 h
parameters: {switch_mttf: 100000 h}
components:
  sensor: {count: 2, mttf: 8000 h}
  controller: {count: 2, mttf: 10000 h}
  switch: {mttf: $switch_mttf}
blocks:
  left: {series: [sensor.1, controller.1]}
  right: {series: [sensor.2, controller.2]}
  separate: {parallel: [left, right]}
  sensors: {parallel: [sensor]}
  controllers: {parallel: [controller]}
  coupled: {series: [sensors, switch, controllers]}
system: coupled
measures: [coupled:reliability, separate:reliability]
