description: >-
  How late can we take orders and still serve 98% of them? And what do a larger buffer and eager
  drivers change?
generate: {requests: 80, area: 25}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 5, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
optimizer: {name: lns, evaluations: 1e4}
variants:
  latest commitment: {}
  two hours of buffer: {t_ac: 20%}
  eager drivers: {commitment: eager}
breaking_point:
  {key: t_co, from: "15:30", to: "17:30", step: "0:15", at_least: 98%, race: true}
replications: 12
