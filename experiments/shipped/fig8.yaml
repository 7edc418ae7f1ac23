name: fig8
paper: fig8
description: |
  The paper's figure 8: longpath against the optimum on 40 and 50 nodes.
  The gap is widest at two or three servers, and closes as both reach the floor.
simulate: false
repeat: 100
topology:
  generator: powerlaw
  delay: 10ms..40ms
  loss: 0..0.1
baseline: optimal
sweep:
  topology.nodes: [40, 50]
  placement.method: [longpath, optimal]
  placement.servers: 1..8
plot:
  x: placement.servers
  y: [model_makespan_ms]
  panels: topology.nodes
  formats: [svg, png, pdf]
output:
  packets: false
  receivers: false
