name: table2
paper: table2
description: |
  The paper's Table 2: the floor, and how many servers each method needs to reach it.
  Method optimal gives the true minimum, which the paper did not have.
simulate: false
repeat: 50
topology:
  generator: powerlaw
  delay: 10ms..40ms
  loss: 0..0.1
model:
  compare: true
baseline: optimal
sweep:
  topology.nodes: [100, 200, 500, 1000]
  placement.method: [random, maxdelay, maxdegree, longpath, optimal]
plot:
  x: topology.nodes
  y: [servers_to_floor]
  formats: [svg, png, pdf]
output:
  packets: false
  receivers: false
