description: Customers have windows of two to four hours. How few vans still serve 98% of them?
generate: {requests: 100, area: 25, window: [20%, 40%], dod: 30%}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 10, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_owned_vehicle: 60, per_distance: 0.3, per_hour: 22}
t_co: "12:00"
optimizer: {name: lns, evaluations: 1e4}
breaking_point:
  {key: fleet.vehicles, from: 10, to: 2, metric: share_served, at_least: 98%, race: true}
replications: 20
