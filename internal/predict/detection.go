package predict

import "math"

// A detection is when a node first hears of something later than a packet, and so sees the gap if it lacks it.
// Times count from when the packet would have come, had it not been lost.
type detection struct {
	stepMs float64
	noData []float64 // by step, until it is negligible: the chance that no later packet has come
	areaMs []float64 // up to each step and the end: the integral of the chance that no SPM has either
}

// A view is what a node sees of the packets after the one in question.
type view struct {
	above   *detection // of the member above it, or nil to go by lacking alone
	loss    float64    // from there
	spmMiss float64
	// lacking is the chance that it lacks one of them so many steps after it is due, while it asks for none.
	lacking func(step int) float64
}

// observe fills in a detection. A node hears of nothing before the one above it does. Then it hears of the same
// packet, or loses it and waits for any other, each of which comes independently.
func (c *clock) observe(n *detection, v view) {
	const negligible = 1e-8
	n.stepMs = c.stepMs
	n.noData = n.noData[:0]
	n.areaMs = append(n.areaMs[:0], 0)
	c.quiet = c.quiet[:0]
	lackedBefore := 1.0
	aboveBefore := 1.0
	waiting := 0.0 // the chance that the node above has heard, and this one has not
	if v.above == nil {
		aboveBefore = 0
		waiting = 1
	}
	for step := range c.steps {
		quiet := 1.0 // the chance that nothing comes in this step, if nothing came before
		nextPacket := step - c.stepsPerPacket
		if nextPacket >= 0 {
			lacked := c.allOfStep(v.lacking(nextPacket))
			// The packets after the next are as the next was, one interval ago.
			quiet = c.quiet[nextPacket] * clamp(lacked/lackedBefore)
			lackedBefore = lacked
		}
		c.quiet = append(c.quiet, quiet)
		above := v.above.noDataAt(step)
		waiting = quiet*waiting + v.loss*(aboveBefore-above)
		aboveBefore = above
		noData := above + waiting
		if noData < negligible {
			return
		}
		n.noData = append(n.noData, noData)
		n.areaMs = append(n.areaMs, n.areaMs[step]+c.stepMs*noData*c.noSPM(step, v.spmMiss))
	}
}

// allOfStep turns a chance for one packet into that for all the packets of a step.
func (c *clock) allOfStep(chance float64) float64 {
	if c.packetsPerStep == 1 {
		return chance
	}
	return math.Pow(chance, c.packetsPerStep)
}

func (n *detection) noDataAt(step int) float64 {
	if n == nil || step >= len(n.noData) {
		return 0
	}
	return n.noData[step]
}

func (n *detection) areaUntil(ms float64) float64 {
	if ms <= 0 {
		return ms
	}
	steps := ms / n.stepMs
	if steps >= float64(len(n.noData)) {
		return n.areaMs[len(n.noData)]
	}
	step := int(steps)
	return n.areaMs[step] + (steps-float64(step))*(n.areaMs[step+1]-n.areaMs[step])
}

// by is the chance that the gap is detected by a time that is spread evenly about its mean.
func (n *detection) by(meanMs, spreadMs float64) float64 {
	unawareMs := n.areaUntil(meanMs+spreadMs/2) - n.areaUntil(meanMs-spreadMs/2)
	return clamp(1 - unawareMs/spreadMs)
}

// awareMs is the mean time for which the gap has been known, at a given time.
func (n *detection) awareMs(ms float64) float64 { return ms - n.areaUntil(ms) }
