name: tail-loss
description: |
  No later packet reveals a loss at the end of a short message.
  Without heartbeats it waits for an ambient SPM, 30 s later, and again if that one is lost. The cure is
  protocol.heartbeats: the second list is ZeroMQ's, and the third starts sooner.
repeat: 100
topology:
  generator: powerlaw
  nodes: 50
  loss: 0.1%..2%
placement:
  method: none
traffic:
  packets: 10
  drain: 100s
protocol:
  profile: zeromq
sweep:
  protocol.heartbeats: [none, [100ms, 100ms, 100ms, 100ms, 1.3s, 7s, 16s, 25s, 30s], [20ms, 20ms, 20ms, 100ms, 1.3s, 7s]]
plot:
  x: protocol.heartbeats
  y: [max_makespan_ms]
  y_scale: log
