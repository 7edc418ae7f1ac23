# 2,000 receivers that lose 99%, which reach the limit on memory.
topology: {generator: balanced, nodes: 2001, fanout: 2000, loss: 99%}
placement: {method: none}
traffic: {rate: 50Mbps, duration: 10s}
output: {packets: false, receivers: false, report: false, cure_runs: 0}
