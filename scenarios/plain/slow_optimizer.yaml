description: How long may a plan take to arrive, in slices?
generate: {requests: 120, window: [10%, 30%]}
t_co: 0.7
optimizer: {name: lns, evaluations: 5e4}
sweep:
  latency: [0, 0.5, 1, 2, 4]
replications: 15
