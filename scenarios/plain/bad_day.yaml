description: Every disruption at once, against a calm day and against two remedies.
generate: {requests: 120, window: [20%, 40%]}
t_co: 0.6
optimizer: {name: lns, evaluations: 5e4}
disruptions:
  travel_cv: 0.3
  service_cv: 0.4
  cancel_share: 8%
  breakdown_share: 20%
  rush_hours: [{from: 0.05, to: 0.2, speed: 60%}, {from: 0.75, to: 0.95, speed: 50%}]
variants:
  bad day: {}
  calm day: {disruptions: null}
  buffer 12%: {t_ac: 12%}
  replan at once: {replan_on: [request, disruption]}
replications: 12
