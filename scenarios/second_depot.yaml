description: What would moving half of the vans to a second depot save?
generate: {requests: 80, places: uniform, area: 60}
depots:
  west: {at: {x: -15, y: 0}}
  east: {at: {x: 15, y: 0}}
fleet:
  capacity: 120
  types:
    west: {vehicles: 8, depot: west}
    east: {vehicles: 0, depot: east}
loading: per_request
optimizer: {name: lns, evaluations: 2e4}
variants:
  one depot: {}
  two depots: {fleet.types.west.vehicles: 4, fleet.types.east.vehicles: 4}
replications: 20
