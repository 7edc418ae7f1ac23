package rareloss

import "math"

// A path is the way between the sender and a node.
type path struct {
	delayMs, transmitMs float64 // both ways: a NAK up, and a repair down
	randomLoss          float64 // going down, on the links that lose independently
	burstyLoss          float64 // on the others
	burstPackets        float64 // the longest mean of those; at least 1
	upLoss              float64
	crowd               crowd // the zero value if it has none
}

func either(a, b float64) float64 { return a + b - a*b }

func (p path) loss() float64 { return either(p.randomLoss, p.burstyLoss) }

// gapsPerPacket counts a burst as one.
func (p path) gapsPerPacket() float64 { return p.randomLoss + p.burstyLoss/p.burstPackets }

// losesInARow is the chance that so many packets after one another are lost, or somewhat more.
func (p path) losesInARow(packets int) float64 {
	more := float64(packets - 1)
	if more == 0 {
		return p.loss()
	}
	goesOn := either(1-1/p.burstPackets, p.loss())
	inBurst := p.burstyLoss * math.Pow(goesOn, more)
	intoBurst := p.randomLoss * p.burstyLoss * math.Pow(goesOn, more-1)
	return min(inBurst+intoBurst+p.randomLoss*math.Pow(p.loss(), more), p.loss())
}

// then returns the path with one link more.
func (p path) then(l link, packetBytes int) path {
	p.delayMs += l.Down.DelayMs + l.Up.DelayMs
	p.transmitMs += transmitMs(packetBytes, l.Down) + transmitMs(mostNAKBytes, l.Up)
	p.upLoss = either(p.upLoss, l.Up.Loss)
	p.burstPackets = max(p.burstPackets, 1)
	if l.burstPackets > 0 && l.Down.Loss > 0 {
		p.burstyLoss = either(p.burstyLoss, l.Down.Loss)
		p.burstPackets = max(p.burstPackets, l.burstPackets)
	} else {
		p.randomLoss = either(p.randomLoss, l.Down.Loss)
	}
	return p
}

// roundedUp raises each figure by less than a factor of e to the step, and leaves out the crowd.
func (p path) roundedUp(step float64) path {
	if step == 0 {
		return p
	}
	up := func(x float64) float64 {
		if x == 0 {
			return x
		}
		return math.Exp(math.Ceil(math.Log(x)/step) * step)
	}
	return path{
		delayMs:      up(p.delayMs),
		transmitMs:   up(p.transmitMs),
		randomLoss:   min(up(p.randomLoss), 1),
		burstyLoss:   min(up(p.burstyLoss), 1),
		burstPackets: up(p.burstPackets),
		upLoss:       min(up(p.upLoss), 1),
	}
}
