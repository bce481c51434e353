description: What is a forecast worth, and what does a wrong one cost?
generate: {requests: 100, dod: 85%, places: clustered, window: [15%, 35%]}
depot: {opens: "8:00", closes: "18:00"}
loading: per_request
fleet: {vehicles: 30, reloads: false}
t_co: 0.7
after_cut_off: refuse
slice_length: 60
t_ac: 0
optimizer: {name: lns, evaluations: 1e5}
variants:
  no forecast: {}
  a good forecast: {forecast: {history: generated}}
  a wrong forecast: {forecast: {history: generated, generate: {seed: 0, requests: 400, window: 80%}}}
hindsight: true
replications: 20
