name: file
description: |
  A file of 500 MB goes from Frankfurt to 500 receivers on a made-up backbone. The sender's repairs share its 100 Mbit/s
  with the data, so each loss that a server repairs in its place shortens the transfer. pgmsim tune finds the fewest
  servers that meet a deadline, and where they go.
# pgmsim tune file --goal 'finished_ms<=45s' --minimize placement.servers
repeat: 3
topology:
  file: shipped:backbone.csv
  loss: 0.01%
  bandwidth: 10Gbps
  attach: 500
  access_delay: 2ms..10ms
  access_loss: 0.01%..0.1%
  access_bandwidth: 1Gbps
  seed: 1                    # one network for all repetitions
traffic:
  size: 500MB
  rate: 100Mbps
  packet_size: 1400
protocol:
  rate_limit: traffic        # the sender has just that rate
  repairs_in_limit: true     # and its repairs take their share of it
placement:
  method: search
  objective: finished
  budget: 400000
sweep:
  placement.servers: 1..7
output:
  packets: false
