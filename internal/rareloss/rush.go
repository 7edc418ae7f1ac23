package rareloss

import (
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A rush is the sender's busiest stretch. Recovery is weighed as if that went on, since a quiet hour does not
// empty the queues that a market's opening fills.
type rush struct {
	intervalMs float64 // between packets
	bps        float64
}

// rushMs is about the time after which a repair that still waits is asked for again, and so adds to the load.
const rushMs = 100

func (n *network) findRush(sent *sending) rush {
	r := rush{intervalMs: min(sent.intervalMs(), rushMs/float64(sent.mostPacketsWithin(rushMs)))}
	timesTheMean := sent.intervalMs() / r.intervalMs
	r.bps = sent.bps * timesTheMean
	// A rush that is far from the mean may have fuller packets too.
	const farFromTheMean = 2
	if timesTheMean > farFromTheMean {
		r.bps = float64(n.largestPacketBytes()) * units.BitsPerByte * sim.Second.Ms() / r.intervalMs
	}
	return r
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
