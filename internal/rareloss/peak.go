package rareloss

import (
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A peak is the sender's busiest stretch. Recovery is weighed as if that went on, since a quiet hour does not
// empty the queues that a market's opening fills.
type peak struct {
	intervalMs float64 // between packets
	bps        float64
}

// peakMs is about the time after which a repair that still waits is asked for again, and so adds to the load.
const peakMs = 100

func (n *network) findPeak(sent *sending) peak {
	p := peak{intervalMs: min(sent.intervalMs(), peakMs/float64(sent.mostPacketsWithin(peakMs)))}
	timesTheMean := sent.intervalMs() / p.intervalMs
	p.bps = sent.bps * timesTheMean
	// A peak that is far from the mean may have fuller packets too.
	const farFromTheMean = 2
	if timesTheMean > farFromTheMean {
		p.bps = float64(n.largestPacketBytes()) * units.BitsPerByte * sim.Second.Ms() / p.intervalMs
	}
	return p
}

func (n *network) largestPacketBytes() int {
	if n.Settings.Packing {
		return n.fullPacketBytes()
	}
	return min(n.fullPacketBytes(), n.Traffic.LargestMessageBytes()+mostHeaderBytes)
}

// mostPacketsWithin counts those that follow one within a time. It is 0 if the whole run is no longer than that.
func (s *sending) mostPacketsWithin(ms float64) (most int) {
	if s.periodMs <= ms {
		return 0
	}
	for seq := range s.atMs {
		for s.timeMs(seq+most+1)-s.timeMs(seq) < ms {
			most++
		}
	}
	return most
}
