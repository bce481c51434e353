description: The budget of evaluations (Appendix A.6).
optimizer: {name: contdvrp, evaluations: 1e6}
sweep:
  optimizer.method: [pso, de]
  optimizer.evaluations: [1e5, 1e6, 1e7]
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
published:
  file: kilby-published.csv
  methods: [ContDVRP-PSO, ContDVRP-DE]
