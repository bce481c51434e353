description: Members against iterations, at one budget (Appendix A.3).
optimizer: {name: contdvrp}
sweep:
  optimizer.method: [pso, de]
  optimizer.population: [8, 16, 22, 44, 88]
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
baseline: {optimizer.population: 22}
