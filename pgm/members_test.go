package pgm

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// changingScenario has receivers that join, leave or repair, and repairers that fail.
func changingScenario(seed uint64) Scenario {
	rng := rand.New(rand.NewPCG(seed, 6))
	s := randomScenario(seed)
	s.Traffic.Control = CBR
	s.Hosts = nil
	span := int64(s.Traffic.Span())
	for _, v := range s.Tree.Receivers()[1:] {
		host := Host{Node: v}
		switch rng.IntN(5) {
		case 0:
			host.JoinsAt = sim.Time(rng.Int64N(span))
			host.LeavesAt = oneOf(rng, 0, host.JoinsAt+1+sim.Time(rng.Int64N(span)))
		case 1:
			host.LeavesAt = 1 + sim.Time(rng.Int64N(span))
		case 3:
			host.Passive = rng.IntN(3) == 0
		case 4:
			host = oneOf(rng, host, Host{Node: v, ReadsPerSecond: 40, Buffer: Capacity{Bytes: 3000}})
			host.LeavesAt = oneOf(rng, 0, 0, sim.Time(span), sim.Time(span)+8*sim.Second)
		case 2:
			s.addIfSound(func(s *Scenario) { s.Repairers = append(s.Repairers, v) })
		}
		s.Hosts = append(s.Hosts, host)
	}
	for v := range s.Tree.Len() {
		if rng.IntN(3) == 0 {
			failure := Failure{Node: v, At: sim.Time(rng.Int64N(span))}
			s.addIfSound(func(s *Scenario) { s.Failures = append(s.Failures, failure) })
		}
	}
	s.Settings.JoinHistory = oneOf(rng, 0, 5)
	return s
}

func (s *Scenario) addIfSound(add func(*Scenario)) {
	changed := *s
	add(&changed)
	if changed.Check() == nil {
		*s = changed
	}
}

func TestEveryPacketOfAMembersTimeIsDeliveredLostOrExcused(t *testing.T) {
	var excused, atJoin int64
	for seed := range uint64(240) {
		s := changingScenario(seed)
		r, delays := simulate(t, s)
		var owed, missing int64
		for seq, p := range r.Packets {
			longest := sim.Time(0)
			for _, v := range s.Tree.Receivers() {
				delay, delivered := delays[delivery{seq, s.Tree.ID(v)}]
				longest = max(longest, delay)
				if s.isMember(v, p.SentAt) {
					owed++
				} else if delivered {
					t.Fatalf("seed %d: packet %d counts for %s, who was away", seed, seq, s.Tree.ID(v))
				}
			}
			if p.Makespan != longest {
				t.Fatalf("seed %d: packet %d has %+v, want a makespan of %d", seed, seq, p, longest)
			}
			missing += int64(p.Missing)
		}
		if lostPackets(r) < missing || int64(len(delays))+missing+r.Excused != owed || r.App.Lost < 0 {
			t.Fatalf("seed %d: %d owed, %d delivered, %d missing, %+v", seed, owed, len(delays), missing, r)
		}
		excused += r.Excused
		atJoin += r.Lost.AtJoin
	}
	if excused < 100 || atJoin < 10 {
		t.Errorf("the scenarios are too tame: %d excused, %d lost at a join", excused, atJoin)
	}
}

// isMember is true in the instant of leaving too, as the sender acts first in it.
func (s *Scenario) isMember(v int, at sim.Time) bool {
	return !slices.ContainsFunc(s.Hosts, func(h Host) bool {
		return h.Node == v && (at < h.JoinsAt || h.LeavesAt > 0 && at > h.LeavesAt)
	})
}

func TestNoFailureOfARepairerLosesData(t *testing.T) {
	fellBack := 0
	for seed := range uint64(120) {
		s := changingScenario(3 * seed) // these have no limits
		s.Hosts = nil
		s.Settings = Must(Profile(oneOf(rand.New(rand.NewPCG(seed, 7)), "local", "rfc")))
		isOnTree := func(f Failure) bool { return !s.Tree.IsReceiver(f.Node) }
		s.Settings.Routers = !slices.ContainsFunc(s.Failures, isOnTree)
		s.Settings.FECGroup = 4
		s.Settings.FECOnDemand = seed%2 == 0
		s.Traffic.Drain = 600 * sim.Second
		s.OnEvent = func(e Event) {
			if e.Action == FellBack {
				fellBack++
			}
		}
		if s.Check() == nil && Must(Run(t.Context(), s)).App.Lost > 0 {
			t.Fatalf("seed %d loses data", seed)
		}
	}
	if fellBack < 50 {
		t.Errorf("only %d nodes fell back", fellBack)
	}
}

func TestTheBackoffAdaptsToTheGroup(t *testing.T) {
	naksPerLoss := func(receivers int, adapts bool) (perLoss float64, backoff sim.Time) {
		rows := "s,a,1,0.05\n"
		for i := range receivers {
			rows += "a,r" + string(rune('A'+i)) + ",1,0\n"
		}
		s := scenario(treeOf(rows), "rfc", 2000)
		if !adapts {
			s.Settings.LeastBackoff = 0
			s.Settings.MostBackoff = 0
		}
		losses := 0.0
		s.OnEvent = func(e Event) {
			if e.Action == Lost && e.Kind == ODATA {
				losses++
			}
			if e.Kind == NCF && e.Options != nil {
				backoff = e.Options.Backoff
			}
		}
		return float64(Must(Run(t.Context(), s)).SenderNAKs) / losses, backoff
	}
	// In a round trip of 4 ms, 0.4 of a back-off of 10 ms, that share of the 25 others asks too.
	fixed, _ := naksPerLoss(26, false)
	within(t, "NAKs for each loss", fixed, 1+25*0.4, 0.15)
	adapted, crowded := naksPerLoss(26, true)
	_, alone := naksPerLoss(1, true)
	if adapted > 2 || crowded < 100*ms || alone != 2*ms {
		t.Errorf("%.1f NAKs for each loss; a back-off of %v ms, and %v ms alone", adapted, crowded.Ms(), alone.Ms())
	}
}

func TestRolesThatCannotWorkAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Scenario){
		`no router can reach the receiver "r1"`: func(s *Scenario) { s.Repairers = []int{s.node("r1")} },
		`"r2" is no repairer`:                   func(s *Scenario) { s.Failures = []Failure{{Node: s.node("r2")}} },
		`routers: "r1" is a receiver`:           func(s *Scenario) { s.Routers = []int{s.node("r1")} },
		"joins after sending has ended": func(s *Scenario) {
			s.Hosts = []Host{{Node: s.node("r1"), JoinsAt: sim.Second}}
		},
		"let one stay throughout": func(s *Scenario) {
			s.Hosts = []Host{{Node: s.node("r1"), JoinsAt: ms}, {Node: s.node("r2"), LeavesAt: ms}}
		},
	} {
		s := small("local", true)
		change(&s)
		refused(t, s.Check(), want)
	}
}

func TestALossBelowAFailedServerIsTheWindows(t *testing.T) {
	s := small("local", true)
	s.Settings.Window.Packets = 1
	s.Failures = []Failure{{Node: s.node("a")}}
	s.drop("a", "r1", ODATA, 1)
	equal(t, "losses", Must(Run(t.Context(), s)).Lost, Losses{Window: 1})
}
