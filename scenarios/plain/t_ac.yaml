description: How much time should a vehicle keep in hand when it sets off?
generate: {requests: 120}
t_co: 0.7
optimizer: {name: lns, evaluations: 1e5}
sweep:
  t_ac: [0%, 2%, 4%, 8%, 12%, 16%, 24%]
replications: 20
