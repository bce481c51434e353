description: What does it cost not to know the day's orders, and how much does anticipating them save?
generate: {requests: 80, area: 25}
depot: {opens: "8:00", closes: "18:00"}
fleet:
  speed: 30
  types: {van: {vehicles: 6, capacity: 250}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "15:00"
optimizer: {name: lns, evaluations: 2e4}
variants:
  no anticipation: {optimizer.anticipation: false}
  anticipation: {}
baseline: no anticipation
hindsight: true
replications: 20
