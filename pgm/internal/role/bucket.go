package role

import "pgmsim/sim"

// A Limit is the rate and depth of a token bucket. The zero Limit lets everything pass.
type Limit struct {
	PerPacketNs float64
	Packets     int32
}

// A bucket is a token bucket (5.1.2), kept as the time at which it will be full.
type bucket struct {
	Limit
	fullAtNs float64
}

// latestNs lies beyond the end of any run, and far from overflow.
const latestNs = 1 << 60

func (b *bucket) readyAt() sim.Time {
	slackNs := float64(float64(b.Packets-1) * b.PerPacketNs)
	return sim.Time(min(max(b.fullAtNs-slackNs, 0), latestNs))
}

func (b *bucket) take(now sim.Time) {
	if b.PerPacketNs > 0 {
		b.fullAtNs = max(b.fullAtNs, float64(now)) + b.PerPacketNs
	}
}
