description: >-
  Traffic varies, and customers have windows. How much time should a van keep in hand, so that 95% of
  the orders are on time?
generate: {requests: 80, area: 25, window: [15%, 30%], dod: 20%}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 8, capacity: 250, speed: 30, types: {van: {}}}
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 40}
t_co: "12:00"
disruptions: {travel_cv: 0.3, service_cv: 0.4}
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: cost
  require: {share_on_time: {at_least: 95%}}
sweep:
  t_ac: [0%, 4%, 8%, 12%, 16%, 20%]
replications: 15
