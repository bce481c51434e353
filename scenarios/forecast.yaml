description: What is a forecast worth, and what does a wrong one cost?
generate: {requests: 80, places: clustered, window: [20%, 50%]}
loading: per_request
fleet: {vehicles: 30, reloads: false}
t_co: 1
after_cut_off: refuse
slice_length: 60
t_ac: 0
optimizer: {name: lns, evaluations: 1e5}
variants:
  none: {}
  good: {forecast: {history: generated}}
  wrong: {forecast: {history: generated, generate: {seed: 0, arrivals: bursts, window: 5%}}}
hindsight: true
replications: 20
