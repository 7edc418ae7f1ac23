package verdict

import (
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the causes that lie in single receivers.

func (r *run) resultOf(h pgm.Host) *pgm.ReceiverResult {
	for i := range r.Receivers {
		if r.Receivers[i].Node == h.Node {
			return &r.Receivers[i]
		}
	}
	return nil
}

// isMostOfTheLoss reports whether some receivers' share of what was lost is the larger one.
func (r *run) isMostOfTheLoss(appLost int64) bool { return appLost > 0 && 2*appLost >= r.App.Lost }

func slowReader(r *run) *pb.Finding {
	perSecond := float64(r.Traffic.Offered()) * float64(sim.Second) / float64(r.Traffic.Span())
	for _, h := range r.Hosts {
		name := badinput.Quote(r.Tree.ID(h.Node))
		switch {
		case h.ReadsPerSecond > 0 && h.ReadsPerSecond < perSecond:
			return finding("slow_reader", "hosts.read_rate", units.Format(roundUp(headroom*perSecond))+"/s",
				"%s reads %.0f messages a second, and %.0f are offered; no buffer can make up for that",
				name, h.ReadsPerSecond, perSecond)
		case h.ReadBps > 0 && h.ReadBps < r.PayloadBps:
			return finding("slow_reader", "hosts.read_rate", spellRate(headroom*r.PayloadBps),
				"%s reads %s, and %s is offered; no buffer can make up for that",
				name, spellRate(h.ReadBps), spellRate(r.PayloadBps))
		}
	}
	return nil
}

// smallBuffer asks for room for all that a late repair lets go at once.
func smallBuffer(r *run) *pb.Finding {
	for _, h := range r.Hosts {
		if h.Buffer != (pgm.Capacity{}) && r.BufferDrops > 0 && r.isMostOfTheLoss(r.resultOf(h).AppLost) {
			messages := roundUp(float64(r.Traffic.Offered()) * float64(r.recoveryTime()) / float64(r.Traffic.Span()))
			return finding("small_buffer", "hosts.buffer", units.Format(math.Ceil(messages)),
				"the buffer of %s was full for %d packets, more than repairs could make up for",
				badinput.Quote(r.Tree.ID(h.Node)), r.BufferDrops)
		}
	}
	return nil
}

func passiveHost(r *run) *pb.Finding {
	var appLost int64
	var name string
	for _, h := range r.Hosts {
		if h.Passive && r.resultOf(h).AppLost > 0 {
			appLost += r.resultOf(h).AppLost
			name = badinput.Quote(r.Tree.ID(h.Node))
		}
	}
	if !r.isMostOfTheLoss(appLost) {
		return nil
	}
	return finding("passive_receiver", "hosts.passive", "false",
		"a passive receiver, such as %s, never asks for what it lacks", name)
}
