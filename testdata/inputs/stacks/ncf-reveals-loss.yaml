name: ncf-reveals-loss
topology: {file: ncf-reveals-loss.csv}
placement: {method: none}
traffic: {packets: 1}
protocol: {profile: zeromq, heartbeats: [100ms, 7s]}
# The first three SPMs open the session, so the fourth is the first heartbeat.
drops: [{from: s, to: a, kind: ODATA, nth: 1}, {from: a, to: far, kind: SPM, nth: 4}, {from: a, to: far, kind: RDATA, nth: 1}]
