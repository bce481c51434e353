description: Can we do with fewer vehicles?
generate: {requests: 120}
fleet: {vehicles: 10}
t_co: 0.6
optimizer: {name: lns, evaluations: 5e4}
sweep:
  fleet.vehicles: [4, 5, 6, 7, 8, 10]
replications: 20
