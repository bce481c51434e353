description: Six drivers work eight hours each. When should they start?
generate: {requests: 80, area: 30, window: [15%, 25%], dod: 20%}
depot: {opens: "7:00", closes: "20:00"}
fleet:
  speed: 35
  capacity: 250
  types:
    early:
      vehicles: 0
      shift: ["7:00", "15:00"]
      breaks: [{length: 30, between: ["10:30", "12:00"]}]
    day:
      vehicles: 6
      shift: ["9:00", "17:00"]
      breaks: [{length: 30, between: ["12:00", "13:30"]}]
    late:
      vehicles: 0
      shift: ["12:00", "20:00"]
      breaks: [{length: 30, between: ["15:30", "17:00"]}]
costs: {per_distance: 0.3, per_hour: 22, per_rejection: 60}
t_co: "14:00"
optimizer: {name: lns, evaluations: 1e4}
goal: {minimize: cost}
variants:
  all by day: {}
  early and late:
    fleet.types: {early: {vehicles: 3}, day: {vehicles: 0}, late: {vehicles: 3}}
  three shifts:
    fleet.types: {early: {vehicles: 2}, day: {vehicles: 2}, late: {vehicles: 2}}
replications: 14
