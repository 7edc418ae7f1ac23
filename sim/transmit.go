package sim

import "pgmsim/internal/base/fifolink"

// TransmitTime returns how long a packet occupies a link.
func TransmitTime(bytes int, bandwidthBps float64) Time {
	return Time(fifolink.ByteTimeAt(bandwidthBps).Of(bytes))
}
