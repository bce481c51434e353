description: We plan every 15 minutes. What does it cost if a plan takes long to arrive?
generate: {requests: 80, area: 25, window: [10%, 30%]}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 6, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "14:00"
optimizer: {name: lns, evaluations: 1e4}
sweep:
  latency: [0, 0.5, 1, 2, 4]
replications: 15
