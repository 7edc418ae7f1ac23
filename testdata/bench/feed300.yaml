# 100,000 packets a second to 300 nodes, of which few are lost.
topology: {generator: powerlaw, nodes: 300, loss: 0.000001..0.0001, bandwidth: 10Gbps}
placement: {method: none}
traffic: {rate: 160Mbps, packet_size: 200, duration: 60s}
protocol: {profile: zeromq}
output: {packets: false, receivers: false, report: false}
