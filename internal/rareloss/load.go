package rareloss

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// This file weighs the data and its recovery against the links and the rate limits, in the rush.

// countNAKs has all below a link ask for its loss whose back-off ends before the first NCF is back.
func (n *network) countNAKs() {
	below := make([]float64, len(n.links))
	longestMs := make([]float64, len(n.links)) // of their round trips
	for v := len(n.links) - 1; v > sender; v-- {
		if n.Tree.IsReceiver(v) {
			below[v] = 1
			longestMs[v] = n.paths[v].delayMs + n.paths[v].transmitMs
		}
		parent := n.Tree.Parent(v)
		below[parent] += below[v]
		longestMs[parent] = max(longestMs[parent], longestMs[v])
		backoffMs := n.Settings.NAKBackoff.Ms() + n.Settings.BackoffRoundTrips*longestMs[v]
		askers := min(1+below[v]*longestMs[v]/backoffMs, below[v])
		n.naksPerPacket += n.links[v].Down.Loss * askers
	}
	worst := slices.MaxFunc(n.groups, func(a, b group) int { return cmp.Compare(a.loss(), b.loss()) })
	const mostTries = 10 // for a link that loses nearly all
	n.naksPerPacket *= min(1/(1-worst.loss()), mostTries)
}

// weighLoad refuses a link or a rate limit that is nearly full, and otherwise allows for the wait at each.
func (m *model) weighLoad() error {
	const mostLoad = 0.9
	s := &m.Settings
	repairBps := m.rush.bps * m.naksPerPacket
	dataBps := m.rush.bps * packetsize.ParityFactor(s.FECProactive, s.FECGroup)
	nakBps := m.naksPerPacket * mostNAKBytes * units.BitsPerByte * sim.Second.Ms() / m.rush.intervalMs
	slowestMs := 0.0
	for v := 1; v < len(m.links); v++ {
		l := m.links[v]
		if dataBps+repairBps+nakBps > mostLoad*l.Down.BandwidthBps || nakBps > mostLoad*l.Up.BandwidthBps {
			return refuse("the link to %s can be nearly full, so its queue decides what is lost", m.name(v))
		}
		slowestMs = max(slowestMs, transmitMs(m.fullPacketBytes(), l.Down))
	}
	m.queueingMs = m.sent.longestQueueingMs + m.longestBurstPackets*slowestMs
	return m.weighLimits(repairBps)
}

func (m *model) weighLimits(repairBps float64) error {
	const (
		mostSharedLoad = 0.95
		mostOwnLoad    = 0.5
		longQueue      = 20 // repairs, at that load
	)
	s := &m.Settings
	packetMs := func(bps float64) float64 { return sim.TransmitTime(m.fullPacketBytes(), bps).Ms() }
	if s.RepairsInLimit && m.sent.limitBps > 0 {
		// Repairs take their tokens first, so a rush does not hold them up.
		if m.sent.bps*(1+m.naksPerPacket) > mostSharedLoad*m.sent.limitBps {
			return refuse("data and repairs nearly fill the rate limit, so the sender's backlog decides what is lost")
		}
		m.tokenWaitMs += (1 + m.longestBurstPackets) * packetMs(m.sent.limitBps)
	}
	if s.RepairLimitBps > 0 {
		if repairBps > mostOwnLoad*s.RepairLimitBps {
			return refuse("repairs can nearly fill their rate limit, so their queue decides what is lost")
		}
		m.tokenWaitMs += longQueue * m.longestBurstPackets * packetMs(s.RepairLimitBps)
	}
	return nil
}
