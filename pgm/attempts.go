package pgm

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"pgmsim/pgm/internal/fast"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// This file makes a run again if its zones turn out not to be independent. Each attempt has fewer.

func (l *layout) simulate(ctx context.Context, plainly bool) (*Result, error) {
	const mostInZones = 3
	if !plainly && l.mayRequestSPMsInZones() {
		l.findSPMRequests(ctx)
	}
	for attempt := 1; ; attempt++ {
		result, err := l.simulateOnce(ctx, plainly)
		hasPassedUp := l.learnFrom(err)
		if !hasPassedUp && !errors.Is(err, fast.ErrNeedsOnePiece) {
			return result, err
		}
		if !hasPassedUp || attempt == mostInZones {
			l.partitioning = fast.Partitioning{}
		}
		runtime.GC() // so that the attempts do not add up
	}
}

func (l *layout) mayRequestSPMsInZones() bool {
	if l.Settings.SPMRequestWait == 0 || !slices.Contains(l.parts, session.RepairServer) {
		return false
	}
	return l.partitioning.Cuts(l.plan(), l.OnDelivery != nil)
}

// findSPMRequests tries the start of the run, in which nearly all of them are sent, so that no whole attempt is lost.
func (l *layout) findSPMRequests(ctx context.Context) {
	const firstPackets = 8
	scenario := *l.Scenario
	scenario.OnPacket = nil
	scenario.OnProgress = nil
	start := *l
	start.Scenario = &scenario
	start.onShortcuts = nil
	start.stopsAt = 2*l.latency + l.Settings.SPMRequestWait + sim.Time(firstPackets*l.Traffic.intervalNs())
	_, err := start.simulateOnce(ctx, false)
	l.learnFrom(err) // any other error comes again
}

// learnFrom reports whether an error tells of repair servers at which the tree cannot be cut.
func (l *layout) learnFrom(err error) bool {
	passedUp, isThat := errors.AsType[*fast.PassedUpError](err)
	if isThat {
		l.withSender = append(l.withSender, passedUp.Servers...)
	}
	return isThat
}
