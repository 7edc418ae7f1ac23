package rareloss

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pgmsim/internal/base/units"
	"pgmsim/pgm"
)

// Acceptable is the figure below which a setting counts as safe: less than one loss a year.
const Acceptable = 1

// Least is the lowest figure for a session that can lose anything. The method vouches for nothing rarer.
const Least = 1e-6

// A refusal is a scenario whose losses are decided by something that the prediction does not follow.
type refusal struct{ reason string }

func (r refusal) Error() string { return "there is no predicted loss, because " + r.reason }

func refuse(format string, args ...any) error { return refusal{reason: fmt.Sprintf(format, args...)} }

// Reason returns why an error of PerYear gives no figure, in words that can follow "because".
// For any other error, and for nil, it is empty.
func Reason(err error) string {
	r, _ := errors.AsType[refusal](err)
	return r.reason
}

// GivesUp reports whether a receiver can ever stop waiting for a packet under some rules.
func GivesUp(s *pgm.Settings) bool {
	hasReceiveWindow := s.ReceiveWindow != pgm.Capacity{} && s.ReceiveWindow.Packets != pgm.Automatic
	hasWindow := s.Window != pgm.Capacity{} || s.Store != pgm.Capacity{} || hasReceiveWindow
	return hasWindow || s.NCFRetries != pgm.Unlimited || s.DataRetries != pgm.Unlimited || !s.RepairsRevealLoss
}

// PerYear returns the packets that a receiver never gets, summed over the receivers, if the traffic went on for
// 365 days. The scenario has passed its Check. Its seed plays no part.
func PerYear(ctx context.Context, s pgm.Scenario) (float64, error) {
	if err := checkScope(&s); err != nil {
		return 0, err
	}
	if !GivesUp(&s.Settings) && len(s.Hosts) == 0 && s.Settings.SendQueue == 0 {
		return 0, nil
	}
	n := newNetwork(&s)
	sent, err := n.watchSender(ctx)
	if err != nil {
		return 0, err
	}
	m := &model{network: n, sent: sent, peak: n.findPeak(sent)}
	if err := m.weighLoad(); err != nil {
		return 0, err
	}
	if m.pace, err = m.findPace(); err != nil {
		return 0, err
	}
	perPacket, err := m.lostPerPacket(ctx)
	if err != nil {
		return 0, err
	}
	packetsPerYear := units.MsPerYear / sent.intervalMs()
	perYear := perPacket * packetsPerYear
	overflows, host, err := m.overflowsPerPacket()
	if err != nil {
		return 0, err
	}
	if overflows*packetsPerYear > max(perYear, Acceptable) {
		return 0, m.refuseReader(host)
	}
	perYear += overflows * packetsPerYear
	if n.naksPerPacket > 0 && GivesUp(&s.Settings) {
		perYear = max(perYear, Least)
	}
	const digits = 3 // so that the last bits of a processor's arithmetic seldom reach a result
	return units.Digits(perYear, digits), nil
}

func checkScope(s *pgm.Scenario) error {
	isPlaced := func(v int) bool { return v != sender }
	goesDown := func(l pgm.LinkSetting) bool { return len(l.Outages) > 0 }
	switch {
	case slices.ContainsFunc(s.Servers, isPlaced) || len(s.Routers)+len(s.Repairers) > 0:
		return refuse("it covers only a tree without servers")
	case slices.ContainsFunc(s.LinkSettings, goesDown):
		return refuse("outages decide what is lost")
	case len(s.Drops) > 0:
		return refuse("some losses are scripted")
	case cmp.Or(s.Traffic.Control, pgm.CBR) != pgm.CBR:
		return refuse("a window scheme decides when packets leave")
	case s.Settings.FECOnDemand:
		return refuse("it does not cover parity on demand")
	}
	return nil
}

// A model is a network, and what its sender does.
type model struct {
	*network
	sent *sending
	peak peak

	tokenWaitMs float64 // of a repair, for a rate limit
	queueings   []queueing
	pace        pace

	packetsBeforeRepair []float64 // as from packetsWithin; nil until it is needed
}

// lostPerPacket takes each receiver alone. A repair that another has asked for can only help.
func (m *model) lostPerPacket(ctx context.Context) (float64, error) {
	window := m.newWindow(m.sent.windowPackets)
	total := 0.0
	for _, g := range m.groups {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if g.loss() == 0 {
			continue
		}
		lost := m.skippedByRepair(g) + m.meanOverQueueings(g.path, func(r *recovery) float64 {
			return m.pastWindow(r, window) + r.loss()*r.runsOutOfRetries()
		})
		if g.isPassive {
			lost = g.loss()
		}
		total += float64(g.receivers) * min(min(lost, g.loss())*m.lostWithEach(g.path), 1)
	}
	return total, nil
}

// lostWithEach counts the good packets that a full window drops with a gap, when the packet that fills it is late.
func (m *model) lostWithEach(p path) float64 {
	if !m.Settings.EvictData || p.loss() == 1 {
		return 1
	}
	return 1 + p.loss()*p.burstPackets/(1-p.loss())
}

// skippedByRepair is the chance that a packet is lost, and all after it too until another receiver's repair hides
// the gap. Only some rules let that happen, and only on links that the other does not share.
func (m *model) skippedByRepair(g group) float64 {
	if m.Settings.RepairsRevealLoss || g.belowFork.loss() == 0 {
		return 0
	}
	if m.packetsBeforeRepair == nil {
		m.packetsBeforeRepair = m.sent.packetsWithin(m.Settings.RepairHold.Ms() + m.shortestRoundTripMs)
	}
	runs := 0.0
	for packets, share := range m.packetsBeforeRepair {
		runs += share * (g.belowFork.losesInARow(packets+2) + g.loss()*g.belowFork.losesInARow(packets+1))
	}
	return runs * min(m.naksPerPacket, 1)
}
