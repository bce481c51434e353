description: The cut-off, the number of slices and the buffer, all at once.
generate: {requests: 80}
optimizer: {name: lns, evaluations: 5e4}
sweep:
  t_co: [0.3, 0.5, 0.7]
  n_ts: [10, 20, 40]
  t_ac: [0%, 4%, 12%]
replications: 10
