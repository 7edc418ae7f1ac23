name: small-window
description: |
  A packet leaves the sender's window before a receiver asks for it a second time.
  OpenPGM's examples keep 100 packets, 1.6 s at this rate, but wait 2 s to retry: one lost repair is a packet lost for good.
  The cure is a protocol.window of several retry waits.
repeat: 10
topology:
  generator: powerlaw
  nodes: 50
  loss: 0.1%..3%
placement:
  method: none
protocol:
  profile: openpgm
sweep:
  protocol.window: [50, 100, 150, 200, 300, 400, 600]
plot:
  x: protocol.window
  y: [app_lost, throughput_kbps]
