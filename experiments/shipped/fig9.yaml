name: fig9
paper: fig9
description: |
  The paper's figure 9: the makespan of each packet over a Table 4 run.
  The plot shows the first repetition. Under ns2, look for the packets above 5 s, which the paper rules out for longpath.
repeat: 20
topology:
  generator: powerlaw
  nodes: 200
  receivers: 44
placement:
  servers: 10
baseline: longpath
sweep:
  placement.method: [random, maxdelay, maxdegree, longpath, optimal]
  protocol.profile: [ns2, local, hrm]
plot:
  x: seq
  y_lines: [5s]
  formats: [svg, png, pdf]
