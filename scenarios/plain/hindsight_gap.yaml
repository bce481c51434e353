description: The price of not knowing, with and without anticipation.
generate: {requests: 80}
t_co: 0.7
optimizer: {name: lns, evaluations: 1e5}
sweep:
  optimizer.anticipation: [true, false]
hindsight: true
replications: 20
