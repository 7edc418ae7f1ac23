name: crying-baby
description: |
  One receiver loses a fifth of its packets, and everybody pays.
  With no server, its NAKs reach the sender and its repairs reach all the others. A server right above it
  (placement.nodes: [east]) keeps both local and cuts the makespan. One elsewhere (west) does little.
repeat: 10
topology:
  file: shipped:crying-baby.csv
sweep:
  placement.nodes: [[], [west], [east]]
plot:
  x: placement.nodes
  y: [mean_makespan_ms, repair_traffic_bytes]
