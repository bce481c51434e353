description: How many vans and how many trucks should we own, to serve 99% of the orders?
generate: {requests: 80, loads: {weight: 60, volume: 0.4}, area: 30}
depot: {opens: "8:00", closes: "18:00"}
fleet:
  speed: 35
  reloads: false
  types:
    van: {vehicles: 6, capacity: {weight: 800, volume: 6}, costs: {per_owned_vehicle: 70}}
    truck:
      vehicles: 1
      capacity: {weight: 2400, volume: 16}
      speed: 28
      costs: {per_owned_vehicle: 130, per_distance: 0.6}
costs: {per_distance: 0.3, per_hour: 22, per_rejection: 60}
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: cost
  require: {share_served: {at_least: 99%}}
  race: true
sweep:
  fleet.types.van.vehicles: [0, 2, 4, 6]
  fleet.types.truck.vehicles: [1, 2, 3]
replications: 20
