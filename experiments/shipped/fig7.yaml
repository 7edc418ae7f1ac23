name: fig7
paper: fig7
description: |
  The paper's figure 7: longpath against the LP bounds on 100 nodes, and against the true optimum.
  Left: the makespan. Right: the fewest servers that reach longpath's makespan. The bounds need GLPK's glpsol.
simulate: false
repeat: 20
topology:
  generator: powerlaw
  nodes: 100
  delay: 10ms..40ms
  loss: 0..0.1
placement:
  method: longpath
model:
  compare: true
  bounds: true
sweep:
  placement.servers: 1..12
plot:
  x: placement.servers
  y: [model_makespan_ms, optimal_makespan_ms, lp_makespan_ms, useful_servers, fewest_servers, lp_servers,
      model_over_lp, model_over_optimal, useful_over_lp, useful_over_fewest]
  formats: [svg, png, pdf]
output:
  packets: false
  receivers: false
