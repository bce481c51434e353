description: How few vehicles still serve 99% of the requests?
generate: {requests: 120}
t_co: 0.7
optimizer: {name: lns, evaluations: 5e4}
breaking_point: {key: fleet.vehicles, from: 12, to: 4, metric: share_served, at_least: 99%}
replications: 12
