name: throughput
description: |
  What placement does for throughput under the three window schemes of the paper's section II.
  rmtp2 waits for each packet's last receiver, so a lower makespan raises its throughput. mtcp gains from short
  subgroups. pgmcc follows the original losses of one receiver, which no server changes. The setting that helps is placement.
repeat: 10
topology:
  generator: powerlaw
  nodes: 200
  receivers: 44
  loss: 0.01%..1%
placement:
  servers: 10
traffic:
  rate: 10Mbps
  duration: 60s
  window: 32
sweep:
  traffic.control: [pgmcc, rmtp2, mtcp]
  placement.method: [none, maxdegree, longpath, all]
plot:
  x: placement.method
  y: [throughput_kbps]
  panels: traffic.control
output:
  packets: false
