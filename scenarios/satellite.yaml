# Blocks nest. Two of three computers must work, and one link of each of two networks.
# Nothing is repaired in orbit. The rates are illustrative.
format: 1
name: A satellite's computers and networks
horizon: 5 y
components:
  computer: {count: 3, failure_rate: 4000 FIT}
  command_link: {count: 2, failure_rate: 2000 FIT}
  payload_link: {count: 2, failure_rate: 3000 FIT}
blocks:
  computers: {need: 2, of: [computer]}
  command: {parallel: [command_link]}
  payload: {parallel: [payload_link]}
  satellite: {series: [computers, command, payload]}
system: satellite
measures: [reliability, mttf]
