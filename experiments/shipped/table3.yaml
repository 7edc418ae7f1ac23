name: table3
paper: table3
description: |
  The paper's Table 3: longpath against the optimum on small networks.
  A model over optimal of 1 means that longpath found a best placement.
simulate: false
repeat: 100
topology:
  generator: powerlaw
  delay: 10ms..40ms
  loss: 0..0.1
placement:
  method: longpath
model:
  compare: true
sweep:
  topology.nodes: [25, 30, 40, 50]
  placement.servers: 3..5
plot:
  x: placement.servers
  y: [model_makespan_ms, optimal_makespan_ms, model_over_optimal]
  panels: topology.nodes
  formats: [svg, png, pdf]
output:
  packets: false
  receivers: false
