description: How much more demand can the usual fleet take, when it comes in bursts?
generate: {requests: 100, arrivals: bursts}
t_co: 0.7
optimizer: {name: lns, evaluations: 5e4}
breaking_point: {key: volume, from: 1, to: 3, step: 0.25, metric: share_served, at_least: 98%}
replications: 10
