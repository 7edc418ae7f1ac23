name: table4
paper: table4
description: |
  The paper's Table 4: which method best places repair servers?
  Under profile local a server repairs the link that asked, and under hrm its whole subgroup.
  Under ns2 it is ns-2's router, which only merges NAKs.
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
model:
  predict: true
sweep:
  placement.method: [none, random, maxdelay, maxdegree, longpath]
  protocol.profile: [local, hrm, ns2]
plot:
  x: placement.method
  y: [model_makespan_ms, predicted_mean_makespan_ms, mean_makespan_ms]
  panels: protocol.profile
  formats: [svg, png, pdf]
