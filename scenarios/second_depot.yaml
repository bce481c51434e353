description: What would moving half of the vans to a second depot, at 80 a day, save?
generate: {requests: 80, places: uniform, area: 60}
depots:
  west: {at: {x: -15, y: 0}, opens: "8:00", closes: "18:00"}
  east: {at: {x: 15, y: 0}, opens: "8:00", closes: "18:00"}
fleet:
  capacity: 120
  speed: 45
  types:
    west: {vehicles: 8, depot: west}
    east: {vehicles: 0, depot: east, costs: {per_owned_vehicle: 20}}  # its share of the rent
loading: per_request
costs: {per_vehicle: 60, per_distance: 0.3, per_hour: 22, per_rejection: 80}
optimizer: {name: lns, evaluations: 1e4}
goal: {minimize: cost}
variants:
  one depot: {}
  two depots: {fleet.types.west.vehicles: 4, fleet.types.east.vehicles: 4}
replications: 20
