# A brake that fails closed stops the car and is mended at once. One that fails open goes unnoticed,
# since the other still brakes, until the yearly service. The rates are illustrative.
format: 1
name: A hydraulic and an electric brake, serviced every year
horizon: 10 y
components:
  hydraulic:
    mttr: 24 h
    inspection: {every: 1 y}
    modes:
      open: {failure_rate: 1e-5/h, coverage: 0}
      closed: {failure_rate: 5e-6/h}
  electric:
    mttr: 24 h
    inspection: {every: 1 y}
    modes:
      open: {failure_rate: 3e-5/h, coverage: 0}
      closed: {failure_rate: 1e-5/h}
blocks:
  cannot_brake: {fails_if_all: [hydraulic.open, electric.open]}
  cannot_drive: {fails_if_any: [hydraulic.closed, electric.closed]}
  car: {fails_if_any: [cannot_brake, cannot_drive]}
system: car
measures: [cannot_brake:unavailability, cannot_drive:unavailability]
