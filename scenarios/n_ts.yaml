description: We plan once an hour. Is it worth planning more often?
generate: {requests: 80, area: 25, window: [20%, 40%]}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 6, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "14:00"
n_ts: 10
optimizer: {name: lns, evaluations: 1e4}
goal: {minimize: cost}
sweep:
  n_ts: [5, 10, 20, 40, 80]
replications: 16
