name: table4
description: |
  The paper's PGM experiment (Table 4), under its model's repair servers and under ns-2's routers.
  With local, servers lower the makespan. With hrm, whose repairs go to a whole subgroup, they save traffic instead.
  With ns2 they raise it: a repair lost above a router costs over 5 s.
seed: 1
repeat: 20
topology:
  generator: powerlaw
  nodes: 200
  receivers: 44
  delay: 10ms..40ms
  loss: 0.001..0.1
  bandwidth: 100Mbps
placement:
  servers: 10
traffic:
  rate: 500kbps
  packet_size: 1000
  duration: 30s
  drain: 60s
sweep:
  placement.method: [none, random, maxdelay, maxdegree, longpath]
  protocol.profile: [local, hrm, ns2]
plot:
  x: placement.method
  y: [mean_makespan_ms]
  panels: protocol.profile
  formats: [svg, png, pdf]
