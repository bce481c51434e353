description: Encodings, transfers and centroids a vehicle (Appendix A.4).
optimizer: {name: contdvrp}
sweep:
  optimizer.encoding: [centroids, ai]
  optimizer.direct_transfer: [true, false]
  optimizer.k: [1, 2, 3]
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
baseline: {optimizer.k: 2}
