description: >-
  The number of vans, how often to plan and the buffer, all at once. Which matters, and what is the
  cheapest way to serve 98% of the orders?
generate: {requests: 60, area: 30}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 5, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_owned_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "15:00"
n_ts: 10
optimizer: {name: lns, evaluations: 5e3}
goal:
  minimize: cost
  require: {share_served: {at_least: 98%}}
  race: true
sweep:
  fleet.vehicles: [2, 3, 4, 5]
  n_ts: [10, 20, 40]
  t_ac: [4%, 16%]
replications: 30
