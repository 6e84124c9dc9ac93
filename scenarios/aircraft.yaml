# Which aircraft is likelier to last 21 days without repair? This one, with 8 of 12 engines, has
# 0.9964. One with 3 of 4 engines that are twice as good has only 0.9864:
#   --set engines=4 --set need=3 --set mttf=10000h
format: 1
name: An aircraft on a flight of 21 days
horizon: 21 d
parameters: {engines: 12, need: 8, mttf: 5000 h}
components:
  engine: {count: $engines, mttf: $mttf}
blocks:
  thrust: {need: $need, of: [engine]}
system: thrust
measures: [reliability]
