package rareloss

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/packetsize"
	"pgmsim/sim"
)

// This file weighs the data and its recovery against the links and the rate limits, at the peak.

// countNAKs has all below a link ask for its loss whose back-off ends before the first NCF is back.
func (n *network) countNAKs() {
	longestMs := make([]float64, len(n.links)) // of their round trips
	for v := len(n.links) - 1; v > sender; v-- {
		l := &n.links[v]
		if n.Tree.IsReceiver(v) {
			l.receivers = 1
			longestMs[v] = n.paths[v].delayMs + n.paths[v].transmitMs
		}
		parent := n.Tree.Parent(v)
		n.links[parent].receivers += l.receivers
		longestMs[parent] = max(longestMs[parent], longestMs[v])
		backoffMs := n.Settings.NAKBackoff.Ms() + n.Settings.BackoffRoundTrips*longestMs[v]
		l.askers = min(1+l.receivers*longestMs[v]/backoffMs, l.receivers)
		n.naksPerPacket += l.Down.Loss * l.askers
	}
	worst := slices.MaxFunc(n.groups, func(a, b group) int { return cmp.Compare(a.loss(), b.loss()) })
	const mostTries = 10 // for a link that loses nearly all
	n.naksPerPacket *= min(1/(1-worst.loss()), mostTries)
}

// mostLoad is the share of a link that data and recovery may take.
const mostLoad = 0.9

// weighLoad refuses a link or a rate limit that is nearly full, and otherwise allows for the wait at each.
func (m *model) weighLoad() (err error) {
	dataBps := m.peak.bps * packetsize.ParityFactor(m.Settings.FECProactive, m.Settings.FECGroup)
	if m.queueings, err = m.findQueueings(dataBps); err != nil {
		return err
	}
	return m.weighLimits(m.peak.bps * m.naksPerPacket)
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
		// Repairs take their tokens first, so a peak does not hold them up.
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
