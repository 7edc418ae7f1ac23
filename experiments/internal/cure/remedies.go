package cure

import (
	"slices"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
)

// remediesFor lists what is worth trying against a finding, the least drastic first.
// None takes the trouble out of the config: no link stops losing, no outage or failure goes, and no queue is endless.
func remediesFor(t *Trial, f *verdict.Finding) []step {
	all := slices.Concat(t.remedies(f.Code, f), t.remediesForEnding(f), t.lastResorts(f))
	return lists.Filter(all, func(s step) bool { return len(s.values) > 0 })
}

func (t *Trial) remedies(code verdict.Code, f *verdict.Finding) []step {
	switch code {
	case verdict.SmallWindow:
		return []step{t.largerWindow(), t.shorterElimination(), t.higherRepairLimit()}
	case verdict.SmallReceiveWindow:
		return []step{t.largerReceiveWindow()}
	case verdict.SmallStore:
		return []step{t.largerStore()}
	case verdict.RepairRateLimit:
		return []step{t.higherRepairLimit(), t.largerWindow()}
	case verdict.ShortNCFWait:
		return []step{t.longerNCFWait(), t.moreNCFRetries()}
	case verdict.FewNCFRetries:
		return []step{t.moreNCFRetries()}
	case verdict.LongElimination:
		return []step{t.shorterElimination(), t.moreDataRetries()}
	case verdict.FewDataRetries:
		return []step{t.moreDataRetries()}
	case verdict.ShortDrain:
		return []step{t.shorterElimination(), t.longerDrain()}
	case verdict.TailUnnoticed:
		return []step{set("protocol.spms_reveal_loss", "true")}
	case verdict.FewHeartbeats:
		return []step{t.moreHeartbeats(), t.longerDrain()}
	case verdict.SkippedByRepair:
		return []step{set("protocol.repairs_reveal_loss", "true")}
	case verdict.NoSPM:
		return []step{set("protocol.naks_need_spm", "false"), t.soonerSPMRequest(), t.moreSPMs()}
	case verdict.LateJoin:
		return []step{t.longerHistory()}
	case verdict.MemoryLimit:
		return []step{t.longerHold(), t.moreMemory(), t.lessTraffic(1)}
	case verdict.LastingOutage:
		return []step{t.drainPastOutages(f.Nodes)}
	case verdict.SlowLink:
		return []step{t.widerLinks(f.Nodes[0]), t.lessTraffic(t.shareThatFits(f.Nodes[0]))}
	case verdict.FullQueue:
		return t.pacing(f.Nodes[0])
	case verdict.RepairsOverflow, verdict.RepairsFillLink:
		return []step{t.longerHold()}
	case verdict.NAKsOverflow:
		return []step{t.longerBackoff()}
	case verdict.SlowReader:
		return []step{t.fasterReaders(f.Nodes)}
	case verdict.SmallBuffer:
		return []step{t.largerBuffers(f.Nodes)}
	case verdict.PassiveReceiver:
		return []step{t.onHosts(f.Nodes, "passive", "false")}
	case verdict.RateLimit:
		return t.higherRateLimits()
	case verdict.FullSendQueue:
		return append([]step{t.longerSendQueue()}, t.higherRateLimits()...)
	case verdict.SmallACKWindow:
		return []step{t.largerACKWindow()}
	}
	return nil
}

// remediesForEnding lets recovery outlast what came before it, unless that never passes.
func (t *Trial) remediesForEnding(f *verdict.Finding) []step {
	lasting := []verdict.Code{
		verdict.DeadLink, verdict.LastingOutage, verdict.SlowLink, verdict.SlowReader, verdict.PassiveReceiver,
	}
	if f.Ending == f.Code || slices.Contains(lasting, f.Code) {
		return nil
	}
	return t.remedies(f.Ending, f)
}

// lastResorts change the network, the hosts or the traffic where the protocol might have done.
func (t *Trial) lastResorts(f *verdict.Finding) []step {
	var steps []step
	switch f.Code {
	case verdict.FullQueue:
		steps = []step{t.longerQueues(f.Nodes), t.widerLinks(f.Nodes[0]), t.smallerBursts(), t.lessTraffic(1)}
	case verdict.RepairsOverflow, verdict.RepairsFillLink, verdict.NAKsOverflow:
		steps = []step{t.longerQueues(f.Nodes), t.widerLinks(f.Nodes[0]), t.lessTraffic(1)}
	case verdict.SmallBuffer:
		steps = []step{t.fasterReaders(f.Nodes)}
	case verdict.SlowReader:
		steps = []step{t.lessTraffic(1)}
	case verdict.RateLimit, verdict.SmallACKWindow, verdict.CongestionWindow:
		steps = []step{t.lessTraffic(min(t.SentBps/t.OfferedBps, 1)), t.longerDrain()}
	}
	if f.Ending == verdict.NoSPM || f.Ending == verdict.LateJoin {
		steps = append(steps, t.joinFromTheStart())
	}
	return steps
}
