name: search
description: |
  Placement by simulation against every other method, on ten Table 4 topologies.
  Each search is judged on a run that it never saw. The model's optimum is not the best for the per-packet makespan.
repeat: 10
topology:
  generator: powerlaw
  nodes: 200
  receivers: 44
placement:
  servers: 10
protocol:
  profile: local
sweep:
  placement.method: [longpath, search, optimal, maxdelay, maxdegree, random, none, all]
plot:
  x: placement.method
  y: [mean_makespan_ms]
