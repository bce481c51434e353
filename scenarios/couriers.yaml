description: How many couriers does it take to deliver meals within the promise?
generate: {kind: meals, requests: 150}
fleet: {vehicles: 8, returns: false}
promise: 45
optimizer: {name: lns, evaluations: 5e4}
sweep:
  promise: [35, 45]
  fleet.vehicles: [4, 6, 8, 10, 12]
replications: 8
