package rareloss

import (
	"math"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file weighs a single loss, up to the worst of a year, against each link. All who miss it ask for all of it,
// and ask again for as long as the answers queue. If the usual losses then fill the link, it never recovers.

// A lossEvent is such a loss.
type lossEvent struct {
	packets float64
	askers  float64 // of each
}

// A retrying is how soon a receiver asks again, at worst.
type retrying struct {
	periodMs float64
	earlyMs  float64 // by which a wait is shorter than its round trip
}

// rounds is how often a packet is asked for, if the answers queue so long.
func (r retrying) rounds(queueingMs float64) float64 { return 1 + (queueingMs+r.earlyMs)/r.periodMs }

func (m *model) findRetrying() retrying {
	worst := retrying{periodMs: math.Inf(1)}
	for _, g := range m.groups {
		shorterMs := min(waitMs(m.Settings.NCFWait, g.path), waitMs(m.Settings.DataWait, g.path))
		worst.periodMs = min(worst.periodMs, shorterMs+m.backoffMs(g.path)/2)
		worst.earlyMs = max(worst.earlyMs, g.delayMs+g.transmitMs-shorterMs)
	}
	return worst
}

// A queueing is what a NAK and its repair wait on the links, at most, for some share of the losses.
type queueing struct{ ms, share float64 }

// findQueueings goes through ever longer bursts. A loss meets the queue of its own, and of any just before it.
func (m *model) findQueueings(dataBps float64) (all []queueing, err error) {
	lengths := []float64{2, 4, 7, 10, 14, 20} // in means. One burst in a billion is about as long as the last
	worstMs, err := m.queueingMs(m.findLossEvent(lengths[len(lengths)-1]), dataBps)
	if err != nil {
		return nil, err
	}
	gapsPerMs := lists.Sum(m.links[1:], func(l link) float64 { return l.Down.Loss / max(l.burstPackets, 1) }) /
		m.peak.intervalMs
	// Each queueing costs a whole prediction, so those that are near the worst count as that.
	const nearShareOfWindow = 0.02
	nearMs := max(nearShareOfWindow*float64(m.sent.windowPackets)*m.sent.intervalMs(), sim.Millisecond.Ms())
	left := 1.0
	for _, length := range lengths {
		ms, err := m.queueingMs(m.findLossEvent(length), dataBps)
		if err != nil {
			return nil, err
		}
		if worstMs-ms < nearMs {
			break
		}
		meetsLonger := min(math.Exp(-length)*(1+length+gapsPerMs*worstMs), left)
		all = append(all, queueing{ms: ms, share: left - meetsLonger})
		left = meetsLonger
	}
	return append(all, queueing{ms: worstMs, share: left}), nil
}

// meanOverQueueings weighs a figure of a path's recovery under each.
func (m *model) meanOverQueueings(p path, figure func(*recovery) float64) float64 {
	return lists.Sum(m.queueings, func(q queueing) float64 { return q.share * figure(m.recoveryOf(p, q.ms)) })
}

// findLossEvent takes the link whose loss brings most NAKs, where bursts have so many times their mean length.
func (m *model) findLossEvent(timesTheMean float64) (worst lossEvent) {
	// Of independent losses, one peak in a billion has about so many more than usual.
	const fewAtOnce, deviations = 3, 6
	for _, l := range m.links[1:] {
		if l.Down.Loss == 0 {
			continue
		}
		usual := l.Down.Loss * peakMs / m.peak.intervalMs
		packets := max(timesTheMean*l.burstPackets, fewAtOnce+deviations*math.Sqrt(usual))
		event := lossEvent{packets: min(packets, float64(m.sent.windowPackets)), askers: l.askers}
		if event.packets*event.askers > worst.packets*worst.askers {
			worst = event
		}
	}
	return worst
}

// A way is one direction of a link, with the recovery that it carries.
type way struct {
	freeBps      float64 // beside the data
	usualBps     float64
	queuedMs     float64 // by the data alone
	eventPackets float64 // for one loss event
	packetBytes  float64 // their mean
}

// queueingMs has both directions. It refuses a link that would not recover, or would drop packets.
func (m *model) queueingMs(event lossEvent, dataBps float64) (float64, error) {
	retries := m.findRetrying()
	numbersPerSecond := m.naksPerPacket * sim.Second.Ms() / m.peak.intervalMs
	answerBytes := float64(m.largestPacketBytes() + mostNAKBytes) // a repair and its NCF
	inOneNAK := min(event.packets, float64(max(m.Settings.NAKListLength, 1)))
	const bytesPerListed = 4
	var downMs, upMs float64
	for v := 1; v < len(m.links); v++ {
		l := m.links[v]
		down := way{
			freeBps:      mostLoad*l.Down.BandwidthBps - dataBps,
			usualBps:     m.peak.bps*m.naksPerPacket + numbersPerSecond*mostNAKBytes*units.BitsPerByte,
			queuedMs:     m.sent.longestQueueingMs,
			eventPackets: 2 * event.packets * event.askers,
			packetBytes:  answerBytes / 2,
		}
		up := way{
			freeBps:      mostLoad * l.Up.BandwidthBps,
			usualBps:     numbersPerSecond * mostNAKBytes * units.BitsPerByte,
			eventPackets: event.packets * min(event.askers, l.receivers) / max(inOneNAK, 1),
			packetBytes:  mostNAKBytes + bytesPerListed*inOneNAK,
		}
		linkDownMs, err := m.queueingOn(v, down, retries)
		if err != nil {
			return 0, err
		}
		linkUpMs, err := m.queueingOn(v, up, retries)
		if err != nil {
			return 0, err
		}
		downMs = max(downMs, linkDownMs)
		upMs = max(upMs, linkUpMs)
	}
	return downMs + upMs, nil
}

func (m *model) queueingOn(v int, w way, retries retrying) (float64, error) {
	if w.usualBps >= w.freeBps {
		return 0, refuse("the link to %s can be nearly full, so its queue decides what is lost", m.name(v))
	}
	oneRoundMs := w.eventPackets * w.packetBytes * units.BitsPerByte / (w.freeBps - w.usualBps) * sim.Second.Ms()
	rounds := retries.rounds(w.queuedMs + oneRoundMs)
	queueingMs := w.queuedMs + rounds*oneRoundMs
	if w.usualBps*retries.rounds(queueingMs) > w.freeBps {
		return 0, refuse("the NAKs or repairs for one loss can flood the link to %s, and then decide what is lost",
			m.name(v))
	}
	queue := m.links[v].queue
	isSpreadOut := 2*oneRoundMs < m.Settings.NAKBackoff.Ms()
	if queue != (pgm.Capacity{}) && !isSpreadOut && 2*rounds*w.eventPackets > float64(m.packetsIn(queue)) {
		return 0, m.refuseQueue(v)
	}
	return queueingMs, nil
}
