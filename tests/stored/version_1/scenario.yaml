format_version: 1
generate: {requests: 10, window: [20%, 50%], dod: 0.7}
depot: {opens: "08:00", closes: "18:00"}
fleet: {vehicles: 2, capacity: 25, speed: 40}
t_co: "17:00"
n_ts: 6
t_ac: 4%
commitment: eager
latency: 0.1
replan_on: [disruption]
disruptions:
  travel_cv: 0.2
  service_cv: 0.2
  cancel_share: 0.2
  breakdown_share: 0.6
  rush_hours: [{from: "08:00", to: "10:00", speed: 50%}]
optimizer: {name: lns, evaluations: 1e3}
sweep: {t_ac: [0, 4%]}
replications: 2
