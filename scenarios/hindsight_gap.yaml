description: >-
  What does it cost not to know the day's orders? Does anticipating them, or planning more often,
  win any of it back?
generate: {requests: 60, area: 25}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 6, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "15:00"
optimizer: {name: lns, evaluations: 2e4, anticipation: true}
sweep:
  optimizer.anticipation: [true, false]
  n_ts: [10, 20, 40]
hindsight: true
replications: 7
