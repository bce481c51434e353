description: We own eight vans. Can we do with fewer, and still serve 99% of the orders?
generate: {requests: 100, area: 25}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 8, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_owned_vehicle: 60, per_distance: 0.3, per_hour: 22}
t_co: "14:00"
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: cost
  require: {share_served: {at_least: 99%}}
sweep:
  fleet.vehicles: [2, 3, 4, 5, 6, 8]
replications: 15
