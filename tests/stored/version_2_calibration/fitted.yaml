format_version: 1
instance: orders.csv
columns: {id: id, x: x, y: y, release: created_at, vehicle: courier, done: delivered_at,
  arrival: arrived_at}
depot:
  opens: 08:30
  closes: '15:00'
  at: {x: -0.1562693540723924, y: 0.0}
fleet: {vehicles: 3, speed: 19.6}
loading: bulk
service_time: 8.19
t_co: 1.0
after_cut_off: refuse
n_ts: 40
t_ac: 0.04
disruptions: {service_cv: 0.287, travel_cv: 0.217}
commitment: eager

# `dvrplab study` runs every day of this scenario. To set a smaller fleet against what really
# happened, add lines such as these:
# baseline: real
# sweep: {fleet.vehicles: [2, 3]}
