description: Is it worth planning more often?
generate: {requests: 120}
t_co: 0.7
optimizer: {name: lns, evaluations: 1e5}
sweep:
  n_ts: [5, 10, 20, 40, 60, 100]
replications: 20
