description: The commitment buffer (Appendix A.1).
optimizer: {name: contdvrp}
sweep:
  t_ac: {from: 0%, to: 16%, step: 2%}
  instance: ["[cf]*D.vrp", "tai*D.vrp"]
replications: 3
