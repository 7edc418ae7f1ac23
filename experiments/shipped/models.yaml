name: models
description: |
  Both models against simulation, over losses, sizes and placements. Every leaf receives.
  The paper's model is a maximum of means, so it lies far below the mean per-packet makespan, and further on larger trees.
  The prediction follows that makespan, and so do the servers that it places.
repeat: 5
topology:
  generator: powerlaw
placement:
  servers: 10
model:
  predict: true
sweep:
  topology.loss: [0.0001..0.01, 0.001..0.1]
  topology.nodes: [50, 100, 200, 500]
  placement.method: [random, longpath, optimal, predicted]
output:
  packets: false
plot:
  x: topology.nodes
  y: [mean_makespan_ms, predicted_mean_makespan_ms, model_makespan_ms]
  panels: placement.method
