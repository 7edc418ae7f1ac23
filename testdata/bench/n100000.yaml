# Table 4's traffic on 100,000 nodes, with the default outputs.
topology: {generator: powerlaw, nodes: 100000, loss: 0.0001..0.01}
placement: {method: maxdegree, servers: 2000}
protocol: {profile: local}
