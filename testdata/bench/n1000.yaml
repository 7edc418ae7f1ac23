# The recorded case ns2/speed/n1000.json, with summary outputs only.
topology: {file: ../ns2/speed/n1000.tree.csv}
placement:
  nodes: [7, 11, 17, 23, 34, 52, 84, 117, 138, 140, 207, 250, 267, 270, 346, 374, 426, 429, 430, 431, 483, 688, 742, 853]
protocol: {profile: ns2}
output: {packets: false, receivers: false, report: false}
