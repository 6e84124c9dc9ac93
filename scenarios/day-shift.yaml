# Nothing here is random, so the result can be followed by hand, or with `simdep trace`.
# Time 0 is Monday 00:00. The press fails on Friday at 13:00, work starts at 14:00, pauses at 16:00
# and ends on Monday at 12:00: 6 h of work cost 71 h of downtime.
format: 1
name: A Friday failure waits out the weekend
horizon: 10 d
crews:
  days:
    size: 1
    shift: {days: [mon, tue, wed, thu, fri], from: "08:00", to: "16:00"}
    work_cost: 50/h
components:
  press:
    life: {dist: fixed, value: 109 h}
    delay: 1 h  # before the crew is called
    repair: {dist: fixed, value: 6 h}
    crew: days
    cost: 200
costs: {downtime: 10/h}
system: press
measures: [downtime, cost]
