description: Orders come in bursts. How many more can our five vans take, and still serve 98%?
generate: {requests: 80, area: 25, arrivals: bursts}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 5, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "15:00"
optimizer: {name: lns, evaluations: 1e4}
breaking_point:
  {key: volume, from: 1, to: 3, step: 0.25, metric: share_served, at_least: 98%, race: true}
replications: 12
