description: ContDVRP with each of the predictive methods (section 7.2, Table 8.6).
optimizer: {name: contdvrp}
variants:
  pso: {}
  penalty: {optimizer.fleet_penalty: true, optimizer.kruskal_stop: true}
  artificial requests: {optimizer.artificial_requests: true}
sweep:
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 5
published:
  file: kilby-published.csv
  methods: [ContDVRP-PSO 1e6, ContDVRP-PSO+penalty]
