description: >-
  Traffic, cancellations and breakdowns, all on one day. What is the cheapest way to have 90% of the
  orders on time?
generate: {requests: 80, area: 25, window: [20%, 40%], dod: 30%}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 4, capacity: 250, speed: 30, types: {van: {}}}
costs:
  {per_owned_vehicle: 60, per_distance: 0.3, per_hour: 22, per_late_hour: 15, per_rejection: 40}
t_co: "13:00"
optimizer: {name: lns, evaluations: 1e4}
disruptions:
  travel_cv: 0.3
  service_cv: 0.4
  cancel_share: 8%
  breakdown_share: 20%
  rush_hours: [{from: "8:00", to: "9:30", speed: 60%}, {from: "15:30", to: "17:30", speed: 50%}]
goal:
  minimize: cost
  require: {share_on_time: {at_least: 90%}}
variants:
  no remedy: {}
  two hours of buffer: {t_ac: 20%}
  replanning at once: {replan_on: [request, disruption]}
  eager drivers: {commitment: eager}
  a spare van: {fleet.vehicles: 5}
replications: 16
