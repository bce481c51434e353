description: The thesis's methods on the 21 Kilby instances (Tables 8.2 to 8.5, and A.1).
variants:
  pso: {optimizer: {name: contdvrp, method: pso}}
  de: {optimizer: {name: contdvrp, method: de}}
  ai: {optimizer: {name: contdvrp, encoding: ai}}
  memso: {optimizer: memso}
  ga: {optimizer: ga}
  acs: {optimizer: acs}
  tree: {optimizer: tree}
baseline: pso
sweep:
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 5
published:
  file: kilby-published.csv
  methods: [ContDVRP-PSO 1e6, ContDVRP-DE 1e6, ContDVRP-PSO-Ai, MEMSO, GA, Tree+2OPT]
