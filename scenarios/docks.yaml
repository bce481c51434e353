description: How long do vans queue to be loaded, and would another dock help?
generate: {requests: 80, area: 20, dod: 30%, window: [20%, 30%]}
depot: {opens: "8:00", closes: "18:00", loading_time: 25, docks: 1}
fleet: {vehicles: 8, capacity: 60, speed: 30}
loading: per_request
optimizer: {name: lns, evaluations: 2e4}
sweep:
  depot.docks: [1, 2, 3, 8]
replications: 10
