description: How late can the cut-off be, and what do a larger buffer and eager drivers change?
generate: {requests: 120}
optimizer: {name: lns, evaluations: 3e4}
variants:
  latest: {}
  buffer 20%: {t_ac: 20%}
  eager: {commitment: eager}
breaking_point: {key: t_co, from: 0.6, to: 1, step: 0.05, metric: share_served, at_least: 99%}
replications: 12
