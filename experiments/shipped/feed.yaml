name: feed
description: |
  A market-data feed over ZeroMQ, from New York to 60 receivers there, in Chicago and in London. chi-h03 barely keeps up.
  As found, ZMQ_RECOVERY_IVL (protocol.window) is cut to 50 ms to save memory, so a late repair finds its packet gone.
  The other row has 1 s, which also outlasts several lost repairs.
repeat: 5
topology:
  file: shipped:dc.csv
  source: pub
traffic:
  message_size: 100
  message_rate: 100000/s
  arrivals: poisson
  burst_size: 50
  packet_size: 1416          # what libzmq fits in a packet of 1,500 bytes
  duration: 10s
hosts:
  - {node: chi-h03, read_rate: 102000/s, buffer: 10MB}
protocol:
  profile: zeromq
  rate_limit: 200Mbps        # ZMQ_RATE
model:
  predict: true
sweep:
  protocol.window: [50ms, 1s]
output:
  sites: [ny4-core, chi-core, ld4-core]
  packets: false
