description: >-
  How late can we take orders and still serve 99% of them? And what do a larger buffer and eager
  drivers change?
generate: {requests: 80, area: 25}
depot: {opens: "8:00", closes: "18:00"}
fleet:
  speed: 30
  types: {van: {vehicles: 5, capacity: 250}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
optimizer: {name: lns, evaluations: 1e4}
variants:
  today: {}
  two hours of buffer: {t_ac: 20%}
  eager drivers: {commitment: eager}
breaking_point:
  {key: t_co, from: "15:00", to: "18:00", step: "0:30", metric: share_served, at_least: 99%, race: true}
replications: 12
