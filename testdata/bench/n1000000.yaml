# Table 4's traffic on a million nodes, with a repair server on 2% of them.
topology: {generator: powerlaw, nodes: 1000000, loss: 0.0001..0.01}
placement: {method: maxdegree, servers: 20000}
protocol: {profile: local}
output: {packets: false, receivers: false, report: false}
