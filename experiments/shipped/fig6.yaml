name: fig6
paper: fig6
description: |
  The paper's figure 6: each method's model makespan against the number of servers.
  Method optimal is added. It and longpath reach the floor with a few servers; the others need many.
simulate: false
repeat: 20
topology:
  generator: powerlaw
  delay: 10ms..40ms
  loss: 0..0.1
baseline: optimal
sweep:
  topology.nodes: [100, 200, 500, 1000]
  placement.method: [random, maxdelay, maxdegree, longpath, optimal]
  placement.servers: [1..10, 12..20 step 2, 25, 30, 40, 50]
plot:
  x: placement.servers
  y: [model_makespan_ms]
  panels: topology.nodes
  formats: [svg, png, pdf]
output:
  packets: false
  receivers: false
