v1BA folder of format version 1, which every later release must open."‰name: v1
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
localrc63f5d318de07544reaa503cca2370cdd2+
ns2rd0b425089f9596f6r7ccf406047bcb2182.
zeromqrd40f75ef65e5fe9erfa9dd1d3490b18462/
openpgmr50aa34a11f07eb01rc67ed47bf5ee8a48: }Å–3