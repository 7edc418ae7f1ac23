name: burst-loss
description: |
  The same mean loss, in ever longer bursts.
  A gap shows only when the burst ends, so the tail grows, and a burst that outlasts
  the window is lost for good. The cure for the loss is a protocol.window well beyond the longest burst.
repeat: 10
topology:
  generator: powerlaw
  nodes: 50
  loss: 1%
placement:
  method: none
protocol:
  profile: zeromq
  naks_need_spm: false       # or a burst that takes the opening SPMs would lose data too, whatever the window
sweep:
  protocol.window: [1s, 10s]
  topology.burst_length: [1, 5, 10, 20, 40]
plot:
  x: topology.burst_length
  y: [p99_makespan_ms, incomplete_packets]
