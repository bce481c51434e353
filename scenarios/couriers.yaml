description: How many couriers does it take to deliver 98% of the meals within the promise?
generate: {kind: meals, requests: 150}
fleet: {vehicles: 8, returns: false}
promise: 45
optimizer: {name: lns, evaluations: 1e4}
goal:
  minimize: fleet.vehicles
  require: {share_served: {at_least: 98%}}
sweep:
  fleet.vehicles: [3, 4, 5, 6, 8]
replications: 10
