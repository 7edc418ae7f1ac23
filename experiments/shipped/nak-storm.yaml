name: nak-storm
description: |
  Recovery traffic overflows a queue, and the overflow calls for more recovery.
  The data takes half of each link. Every NAK makes the sender multicast a repair outside its rate limit, so the
  NAKs of 100 receivers fill the queues, and packets are lost for good. A protocol.repair_hold ends it, by answering
  all the NAKs for one packet with one repair. libzmq has no option for that, so the verdict widens the links.
repeat: 5
topology:
  generator: balanced
  nodes: 111
  fanout: 10
  delay: 5ms..20ms
  loss: 0.5%
  bandwidth: 1Mbps
  queue: 20
placement:
  method: none
traffic:
  duration: 20s
  drain: 10s
protocol:
  profile: zeromq
sweep:
  protocol.repair_hold: [0ms, 10ms, 30ms, 100ms]
plot:
  x: protocol.repair_hold
  y: [queue_drops, incomplete_packets]
