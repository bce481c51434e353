description: The generated days that the shipped model of `hyper` is fitted on.
sweep:
  optimizer: [contdvrp, memso]
  generate.requests: [50, 120]
  generate.places: [uniform, mixed, clustered]
  generate.sizes: [uniform, skewed]
  fleet.capacity: [100, 200]
replications: 4
