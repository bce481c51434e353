description: What does a later cut-off cost?
generate: {requests: 120}
optimizer: {name: lns, evaluations: 1e5}
sweep:
  t_co: {from: 0.2, to: 0.8, step: 0.1}
replications: 20
