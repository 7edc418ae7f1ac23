package role

import "pgmsim/sim"

// A Limit is the rate and depth of a token bucket. The zero Limit lets everything pass.
type Limit struct {
	NsPerByte  float64
	DepthBytes float64
}

// A bucket is a token bucket (5.1.2), kept as the time at which it will be full.
type bucket struct {
	Limit
	fullAtNs float64
}

// latestNs lies beyond the end of any run, and far from overflow.
const latestNs = 1 << 60

// readyAt is when there are tokens for a packet. One that is larger than the bucket needs it full.
func (b *bucket) readyAt(bytes int) sim.Time {
	slackNs := float64(max(b.DepthBytes-float64(bytes), 0) * b.NsPerByte)
	return sim.Time(min(max(b.fullAtNs-slackNs, 0), latestNs))
}

func (b *bucket) take(now sim.Time, bytes int) {
	if b.NsPerByte > 0 {
		b.fullAtNs = max(b.fullAtNs, float64(now)) + float64(float64(bytes)*b.NsPerByte)
	}
}
