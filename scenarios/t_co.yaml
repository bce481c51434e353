description: >-
  Parcels ordered by the cut-off leave the depot on the same day. What does a later cut-off cost,
  and which one gets three orders in four out on the day?
generate: {requests: 100, area: 20}
depot: {opens: "8:00", closes: "18:00"}
fleet: {vehicles: 8, capacity: 250, speed: 30, types: {van: {}}}
loading: per_request
service_time: 5
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22}
t_co: "14:00"
after_cut_off: refuse
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: cost_per_order
  require: {share_served: {at_least: 75%}}
sweep:
  t_co: {from: "14:00", to: "17:00", step: "0:30"}
replications: 20
