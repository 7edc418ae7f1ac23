# pgmsim run compare.yaml --allow-programs
repeat: 20
placement:
  programs:
    heaviest: python3 heaviest.py
sweep:
  placement.method: [longpath, heaviest]
  placement.servers: [2, 5, 10]
plot: {x: placement.servers, formats: [pdf]}
