package sim

import "math"

// byteTime is nanoseconds per byte, with a fraction.
type byteTime int64

const (
	fractionBits    = 16
	nsPerByteAt1Bps = 8e9
)

func byteTimeAt(bps float64) byteTime {
	return byteTime(math.Round(nsPerByteAt1Bps * (1 << fractionBits) / bps))
}

// of is never 0, so that nothing at one node can affect another in the same instant.
func (b byteTime) of(bytes int) Time {
	const half = 1 << (fractionBits - 1)
	return max(1, Time((int64(b)*int64(bytes)+half)>>fractionBits))
}

// TransmitTime returns how long a packet occupies a link.
func TransmitTime(bytes int, bandwidthBps float64) Time { return byteTimeAt(bandwidthBps).of(bytes) }
