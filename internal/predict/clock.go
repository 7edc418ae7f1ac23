package predict

import (
	"math"

	"pgmsim/pgm"
)

// A clock has the even steps in which gaps are detected. Later packets are due on its steps, so that it needs no
// interpolation where it is sharpest.
type clock struct {
	stepMs         float64
	steps          int
	stepsPerPacket int     // 1 unless packets are far apart
	packetsPerStep float64 // 1 unless they are very close
	spmSchedule    spmSchedule
	spms           []float64 // by step, as far as it was asked for: the mean number sent since the packet
	quiet          []float64 // scratch for observe
}

func (n *network) newClock(g grid) *clock {
	const (
		cellsPerStep       = 4 // of the narrowest
		mostStepsPerPacket = 64
		mostSteps          = 1 << 14
	)
	horizonMs := g[g.last()]
	longStepMs := cellsPerStep * g.widthMs(1)
	packets := horizonMs / n.intervalMs
	stepsPerPacket := min(math.Ceil(n.intervalMs/longStepMs), mostStepsPerPacket, mostSteps/packets)
	c := &clock{
		stepsPerPacket: max(int(stepsPerPacket), 1),
		packetsPerStep: math.Ceil(packets / mostSteps),
		spmSchedule:    newSPMSchedule(n.settings, n.traffic),
	}
	c.stepMs = n.intervalMs * c.packetsPerStep / float64(c.stepsPerPacket)
	c.steps = int(horizonMs/c.stepMs) + 1
	return c
}

func (c *clock) middleMs(step int) float64 { return (float64(step) + 0.5) * c.stepMs }

// noSPM is the chance that no SPM sent by a step has come, if each is missed with a given chance.
// SPMs are regular, so their number is one of the two whole numbers next to its mean.
func (c *clock) noSPM(step int, miss float64) float64 {
	for len(c.spms) <= step {
		fromMs := float64(len(c.spms)) * c.stepMs
		c.spms = append(c.spms, c.spmSchedule.meanSent(fromMs, c.stepMs))
	}
	whole, part := math.Modf(c.spms[step])
	none := 1 - part*(1-miss)
	if whole > 0 {
		none *= math.Pow(miss, whole)
	}
	return none
}

// An spmSchedule tells when SPMs follow a packet.
type spmSchedule struct {
	packetMs     float64
	intervalMs   float64   // of the ambient ones
	firstAfterMs []float64 // to the next of those, for packets from all over the stream
	heartbeatsMs []float64 // those that fit in before the next packet
}

func newSPMSchedule(settings pgm.Settings, traffic pgm.Traffic) spmSchedule {
	const samples = 128
	s := spmSchedule{packetMs: traffic.IntervalMs(), intervalMs: settings.SPMInterval.Ms()}
	for i := 0; i < samples && settings.SPMInterval > 0; i++ {
		// Multiples of the golden ratio fall in step with no interval.
		_, share := math.Modf(float64(i) * math.Phi)
		sentMs := math.Floor(share*float64(traffic.Offered())) * s.packetMs
		afterMs := settings.FirstSPM.Ms() - sentMs
		if afterMs < 0 {
			afterMs -= s.intervalMs * math.Floor(afterMs/s.intervalMs)
		}
		s.firstAfterMs = append(s.firstAfterMs, afterMs)
	}
	atMs := 0.0
	for _, pause := range settings.Heartbeats {
		atMs += pause.Ms()
		if settings.IdleHeartbeats && atMs < s.packetMs {
			s.heartbeatsMs = append(s.heartbeatsMs, atMs)
		}
	}
	return s
}

// meanSent is the mean number of SPMs between a packet and a moment in a span of time after it.
func (s spmSchedule) meanSent(fromMs, spanMs float64) float64 {
	mean := 0.0
	for _, firstMs := range s.firstAfterMs {
		mean += meanTicks(fromMs-firstMs, spanMs, s.intervalMs) / float64(len(s.firstAfterMs))
	}
	for _, firstMs := range s.heartbeatsMs {
		mean += meanTicks(fromMs-firstMs, spanMs, s.packetMs)
	}
	return mean
}

// meanTicks is how often a timer has run out, on average over a span of time. It first does so at time 0.
func meanTicks(fromMs, spanMs, everyMs float64) float64 {
	areaUntil := func(ms float64) float64 {
		whole, part := math.Modf(max(ms, 0) / everyMs)
		return everyMs * (whole + 1) * (whole/2 + part)
	}
	return (areaUntil(fromMs+spanMs) - areaUntil(fromMs)) / spanMs
}
