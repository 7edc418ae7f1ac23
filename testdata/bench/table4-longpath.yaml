# The recorded case ns2/random/table4-longpath.json, with summary outputs only.
topology: {file: ../ns2/random/table4.tree.csv}
placement: {nodes: [3, 5, 6, 8, 11, 27, 40, 43, 49]}
protocol: {profile: ns2}
output: {packets: false, receivers: false, report: false}
