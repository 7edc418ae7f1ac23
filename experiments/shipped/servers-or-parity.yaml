name: servers-or-parity
description: |
  Ten repair servers, or 10% parity? On Table 4's network, with the sender as one of the ten.
  1 parity packet for a group of 8 is 12.5%, and 3 for a group of 32 are 9.4%. With 0 there is no parity.
  Under independent loss both cut the makespan about equally, but only the servers save bytes.
  Against bursts of 8 packets, this parity does next to nothing.
repeat: 20
topology:
  generator: powerlaw
  nodes: 200
  receivers: 44
baseline: protocol.fec_proactive=0
sweep:
  topology.burst_length: [none, 8]
  placement.servers: [1, 10]
  protocol.fec_group: [8, 32]
  protocol.fec_proactive: [0, 1, 3]
output:
  packets: false
  receivers: false
plot:
  x: carried_bytes
  y: [mean_makespan_ms, app_mean_ms]
  panels: topology.burst_length
  y_axis: free
  height: 190mm
