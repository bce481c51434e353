description: ContDVRP with one part added or taken away (Table 8.2).
optimizer: {name: contdvrp}
variants:
  pso: {}
  second phase: {optimizer.second_phase: 0.14}
  no tree seed: {optimizer.tree_seed: false}
  no direct transfer: {optimizer.direct_transfer: false}
  no transfer: {optimizer.direct_transfer: false, optimizer.recovered_transfer: false}
sweep:
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
published:
  file: kilby-published.csv
  methods: [ContDVRP-PSO 1e6, ContDVRP-PSO+2nd, ContDVRP-PSO-Tree, ContDVRP-PSO-CHist, ContDVRP-PSO-Hist]
