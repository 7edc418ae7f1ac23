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
localr266dcad66906c3b0r657e5f7082096a1e2+
ns2rf97650a754951db3r08ff26456ef9cd0e2.
zeromqr16339e811098d026r9e50fe79e3e33e002/
openpgmra7f0abcb7f401dc4re193b454deef6988: },Ð0