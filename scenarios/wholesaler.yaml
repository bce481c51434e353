description: >-
  A drinks wholesaler owns four vans and two trucks. How many vans does it need to serve 99%
  of a week's orders?
instance: wholesaler.csv  # made-up orders, from Monday to Saturday
date: 2026-03-05
depot: {at: {lat: 51.74, lon: 19.42}, opens: "7:30", closes: "17:30", loading_time: 20}
fleet:
  speed: 32
  reloads: true
  types:
    van: {vehicles: 4, capacity: 800, costs: {per_owned_vehicle: 55, per_distance: 0.25}}
    truck: {vehicles: 2, capacity: 2400, speed: 28, costs: {per_owned_vehicle: 95, per_distance: 0.5}}
costs: {per_hour: 22, per_rejection: 60}
service_time: 8
travel: {detour: 1.3}
loading: bulk  # vehicles carry stock, so they can take an order that comes in after they left
t_co: "14:00"
slice_length: 15
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: cost
  require: {share_served: {at_least: 99%}}
sweep:
  date: {from: 2026-03-02, to: 2026-03-07}
  fleet.types.van.vehicles: [1, 2, 3, 4]
replications: 2
