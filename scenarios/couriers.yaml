description: How many couriers does it take to deliver meals within the promise?
generate: {kind: meals, requests: 150}
fleet: {vehicles: 6, returns: false}
promise: 45
optimizer: {name: lns, evaluations: 2e4}
sweep:
  promise: [35, 45]
  fleet.vehicles: [3, 4, 5, 6, 8]
replications: 8
