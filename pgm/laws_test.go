package pgm

import (
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// These laws hold for any scenario, and none of them rests on the drivers' agreeing.

// mixedScenarios yields some with window schemes, and as many with joins, leaves and failures.
func mixedScenarios(count uint64) func(func(Scenario) bool) {
	if testing.Short() {
		count /= 10
	}
	return func(yield func(Scenario) bool) {
		for seed := range count {
			if !yield(randomScenario(seed)) || !yield(changingScenario(seed)) {
				return
			}
		}
	}
}

func lostPackets(r *Result) int64 {
	l := r.Lost
	return l.Window + l.Store + l.NCFRetries + l.DataRetries + l.Drain + l.Unnoticed + l.NoSPM + l.AtJoin
}

// checkEachLossHasOneCause holds the records against what the applications were owed and have had.
func checkEachLossHasOneCause(t *testing.T, s Scenario, r *Result) {
	t.Helper()
	booked := map[int]int64{}
	var unsent int64
	for _, loss := range r.LossRecords {
		booked[loss.Receiver] += loss.Messages
		if loss.Cause == Unsent {
			unsent += loss.Messages
		}
	}
	for _, receiver := range r.Receivers {
		if booked[receiver.Node] != receiver.AppLost {
			t.Fatalf("seed %d: %s lost %d messages, and %d have a cause: %+v",
				s.Seed, s.Tree.ID(receiver.Node), receiver.AppLost, booked[receiver.Node], r.LossRecords)
		}
	}
	packetIsMessage := r.Sent+r.Unsent == s.Traffic.Offered() && s.Traffic.MessageBytes == 0 && !s.Settings.Packing
	if packetIsMessage && lostPackets(r)+r.Lost.Unread+r.Lost.SendQueue+unsent != r.App.Lost {
		t.Fatalf("seed %d: %+v and %d unsent do not add up to %d", s.Seed, r.Lost, unsent, r.App.Lost)
	}
}

func TestEachLostDeliveryHasExactlyOneCause(t *testing.T) {
	causes := map[Cause]bool{}
	obstacles := map[Obstacle]bool{}
	for s := range mixedScenarios(300) {
		r := Must(Run(t.Context(), s))
		checkEachLossHasOneCause(t, s, r)
		for _, loss := range r.LossRecords {
			causes[loss.Cause] = true
			obstacles[loss.Obstacle] = true
		}
	}
	if !testing.Short() && (len(causes) < 12 || len(obstacles) < 5) {
		t.Errorf("the scenarios are too tame: they have only %v and %v", causes, obstacles)
	}
}

// endOf is when the last packet of a run has arrived, or the last thing was done.
func endOf(t *testing.T, s Scenario) (end sim.Time) {
	s.OnEvent = func(e Event) { end = max(end, e.At, e.Arrival) }
	r := Must(Run(t.Context(), s))
	return max(end, s.Traffic.Span()+sim.FromMs(r.App.MaxMs)) // a slow reader has no events
}

func TestNothingAfterTheEndChangesAFigure(t *testing.T) {
	Slow(t)
	failures := 0
	for s := range mixedScenarios(150) {
		want := Must(Run(t.Context(), s))
		after := s.end() + 1
		if want.App.Lost == 0 {
			after = endOf(t, s) + 1
		}
		late := s
		for v := 1; v < s.Tree.Len(); v++ {
			late.addIfSound(
				func(s *Scenario) { s.Failures = append(slices.Clip(s.Failures), Failure{Node: v, At: after}) },
			)
			late.addIfSound(
				func(s *Scenario) { s.Hosts = append(slices.Clip(s.Hosts), Host{Node: v, LeavesAt: after}) },
			)
			outage := LinkSetting{Node: v, Outages: []Outage{{From: after, Until: after + 600*sim.Second}}}
			late.addIfSound(func(s *Scenario) { s.LinkSettings = append(slices.Clip(s.LinkSettings), outage) })
		}
		failures += len(late.Failures) - len(s.Failures)
		sameResult(t, s.Seed, "with late events", Must(Run(t.Context(), late)), want)
	}
	if !testing.Short() && failures < 50 {
		t.Errorf("only %d repairers failed after the end", failures)
	}
}

// withoutLimits takes away all that may rightly lose data, but for a late join.
func withoutLimits(s Scenario) Scenario {
	s.Settings.SendQueue = 0
	p := &s.Settings
	p.NCFRetries, p.DataRetries = Unlimited, Unlimited
	p.Window, p.Store, p.ReceiveWindow = Capacity{}, Capacity{}, Capacity{}
	p.SPMsRevealLoss, p.RepairsRevealLoss, p.NAKsNeedSPM = true, true, false
	p.SPMInterval = sim.Second
	p.WaitGrowth = 0
	s.Links.QueuePackets = 0 // in which repairs could jam for good
	s.Traffic.RateBps = min(s.Traffic.RateBps, 100e3)
	s.Traffic.Drain = 3600 * sim.Second
	s.Hosts = slices.DeleteFunc(
		slices.Clone(s.Hosts),
		func(h Host) bool { return h.Passive || h.LeavesAt > overdueAfter },
	)
	return s
}

// overdueAfter is when a receiver that leaves stops being excused a packet.
const overdueAfter = 5 * sim.Second

func TestWithUnlimitedRetriesAndWindowsNothingIsLost(t *testing.T) {
	var repairs int64
	for s := range mixedScenarios(100) {
		s = withoutLimits(s)
		if s.Check() != nil { // a receiver joins after the shorter stream
			continue
		}
		r := Must(Run(t.Context(), s))
		repairs += r.Repairs
		for _, loss := range r.LossRecords {
			if loss.Cause != AtJoin {
				t.Fatalf("seed %d: %+v", s.Seed, loss)
			}
		}
	}
	if !testing.Short() && repairs < 5000 {
		t.Errorf("the scenarios are too tame: %d repairs", repairs)
	}
}

func TestAHostThatIsPassiveOrAbsentSendsNothing(t *testing.T) {
	var passiveUnderASchemes, transient int
	for s := range mixedScenarios(300) {
		hosts := map[int]Host{}
		for _, h := range s.Hosts {
			hosts[h.Node] = h
			if h.Passive && s.Traffic.Control != CBR && s.Traffic.Control != "" {
				passiveUnderASchemes++
			}
			if h.isTransient() {
				transient++
			}
		}
		idleAt := map[int]sim.Time{} // what a host has sent may wait for its link until after it has left
		s.OnEvent = func(e Event) {
			h, differs := hosts[e.Node]
			if !e.OnLink || !differs {
				return
			}
			hasQueued := e.At <= idleAt[e.Node]
			idleAt[e.Node] = e.Arrival - sim.FromMs(s.Tree.Link(e.Node).DelayMs)
			if h.Passive || e.At < h.JoinsAt || h.LeavesAt > 0 && e.At > h.LeavesAt && !hasQueued {
				t.Fatalf("seed %d: %+v sends %+v", s.Seed, h, e)
			}
		}
		Must(Run(t.Context(), s))
	}
	if !testing.Short() && (passiveUnderASchemes < 10 || transient < 100) {
		t.Errorf("only %d passive hosts under a window scheme, and %d that come or go", passiveUnderASchemes, transient)
	}
}
