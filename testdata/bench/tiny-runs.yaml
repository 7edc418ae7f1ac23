repeat: 10000
topology: {nodes: 20}
placement: {servers: 2}
traffic: {packets: 20}
output: {packets: false, receivers: false, report: false}
