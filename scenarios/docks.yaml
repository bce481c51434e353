description: Vans queue to be loaded. How few docks keep the mean queue under ten minutes?
generate: {requests: 80, area: 20, dod: 30%, window: [20%, 30%]}
depot: {opens: "8:00", closes: "18:00", loading_time: 25, docks: 1}
fleet: {vehicles: 8, capacity: 60, speed: 30, types: {van: {}}}
loading: per_request
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_late_hour: 15, per_rejection: 60}
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: depot.docks
  require: {queueing_mean: {at_most: 10}}
sweep:
  depot.docks: [1, 2, 3, 4]
replications: 15
