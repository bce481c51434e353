description: The number of parallel services (Appendix A.5).
optimizer: {name: contdvrp}
sweep:
  optimizer.services: [1, 2, 4, 8, 16, 32]
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
baseline: {optimizer.services: 8}
