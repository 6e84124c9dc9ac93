# Every part is needed, so the rates add: 1,019 FIT, or an MTTF of 112 years.
# The processor and the battery make up nine tenths of that. One FIT is a failure in 10⁹ hours.
format: 1
name: A controller, by parts count
horizon: 20 y
components:
  processor: {failure_rate: 500 FIT}
  ram: {count: 2, failure_rate: 1 FIT}
  flash: {failure_rate: 12 FIT}
  electrolytic: {count: 5, failure_rate: 10 FIT}
  battery: {failure_rate: 400 FIT}
  # Many like parts in series may as well be one component.
  dry_capacitors: {failure_rate: 25 FIT}  # 50 of 0.5 FIT
  resistors: {failure_rate: 20 FIT}       # 200 of 0.1 FIT
  solder_points: {failure_rate: 10 FIT}   # 1,000 of 0.01 FIT
blocks:
  controller:
    series: [processor, ram, flash, electrolytic, battery, dry_capacitors, resistors, solder_points]
system: controller
measures: [mttf, reliability]
