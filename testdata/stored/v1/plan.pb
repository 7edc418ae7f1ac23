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
localr6c95fea4cdee9d53re36646291208526f2+
ns2rc265ef7711d591fcr408596db3a73b6932.
zeromqr435fc5b54ac48272r0bbdab9607b125a42/
openpgmr2eaac714030aafc9r4c596fb0b166fd08: }Ù 