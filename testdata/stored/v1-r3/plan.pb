v1BA folder of format version 1, which every later release must open."§name: v1
description: A folder of format version 1, which every later release must open.
seed: 1
repeat: 2
simulate: true
topology:
  file: net.csv
  receivers: all
placement:
  method: longpath
  servers: 2
traffic:
  rate: 500kbps
  packet_size: 1000
  packets: 20
  drain: 60s
  control: cbr
  window: 32
protocol:
  receive_window: 8
drops: []
model:
  compare: true
output:
  packets: true
  receivers: true
  deliveries: true
  report: true
sweep:
  protocol.profile: [local, ns2, zeromq, openpgm]
copies:
  net.csv: inputs/278eb7c0fb60/net.csv
*protocol.profile2-
localr61487c64a5a50261r6371c18c78e660652+
ns2rf02557d94ffb3acbr06dd5064656d62e52.
zeromqrf74970d79652ac5erdb40be1795da2aef2/
openpgmr74961967bd24752er1c1c322f452d7487: }Ÿe¯4