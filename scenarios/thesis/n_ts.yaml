description: The number of slices (Appendix A.2).
optimizer: {name: contdvrp}
sweep:
  n_ts: {from: 10, to: 100, step: 10}
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
