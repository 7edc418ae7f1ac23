// Package packetsize has the sizes, in bytes, that the simulator shares with the prediction and the writers.
package packetsize

// The first three are ns-2's, which hold unless the settings name real headers.
const (
	Header = 16 // of data, and all of an NCF
	SPM    = 24
	NAK    = 32 // and any other request

	IPHeader   = 20
	DefaultMTU = 1500
)

// What ZeroMQ adds. A message's framing is a length, and a byte of flags.
const (
	ZeroMQOffset       = 2 // in each packet: where its first message starts
	ZeroMQShortFraming = 2
	ZeroMQLongFraming  = 10
	ZeroMQLongFrom     = 254 // the size of the shortest message with the long framing
)

// ParityFactor is by how much proactive parity multiplies the data. Without parity, the group may be 0.
func ParityFactor(proactivePackets, groupPackets int) float64 {
	return 1 + float64(proactivePackets)/float64(max(groupPackets, 1))
}
