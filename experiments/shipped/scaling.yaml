name: scaling
description: |
  How often is a packet sent, as the receivers grow in number?
  After Nonnenmacher, Biersack and Towsley (1998). Each receiver loses 1% by itself.
  One parity packet repairs a different loss at each of them, so far fewer are needed.
  The long hold gathers all the NAKs of a round, so that nothing is sent twice in one. It also makes the delays long.
topology:
  generator: balanced        # with this fanout, a star
  nodes: 100001
  fanout: 100000
  delay: 10ms
  loss: 1%
  bandwidth: 10Gbps
  seed: 1
placement:
  method: none
traffic:
  packets: 320
protocol:
  profile: hrm               # a repair goes to all
  repair_hold: 200ms
  data_wait: 300ms
  fec_group: 16
sweep:
  protocol.fec_on_demand: [false, true]
  topology.receivers: [1, 10, 100, 1000, 10000, 100000]
output:
  packets: false
  receivers: false
plot:
  x: topology.receivers
  y: [transmissions_per_packet]
