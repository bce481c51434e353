description: The two optimizers of Table 8.8, for `dvrplab fit`.
sweep:
  optimizer: [contdvrp, memso]
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 5
