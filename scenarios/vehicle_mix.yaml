description: How many vans and how many trucks should we own?
generate: {requests: 80, loads: {weight: 60, volume: 0.4}, area: 30}
depot: {opens: "8:00", closes: "18:00"}
fleet:
  speed: 35
  reloads: false
  types:
    van: {vehicles: 4, capacity: {weight: 800, volume: 6}, costs: {per_owned_vehicle: 70}}
    truck:
      vehicles: 1
      capacity: {weight: 2400, volume: 16}
      speed: 28
      costs: {per_owned_vehicle: 130, per_distance: 0.6}
costs: {per_distance: 0.3, per_rejection: 60}
optimizer: {name: lns, evaluations: 2e4}
sweep:
  fleet.types.van.vehicles: [2, 4, 7]
  fleet.types.truck.vehicles: [0, 1, 2]
replications: 5
