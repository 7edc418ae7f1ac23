package pgm

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// A packet of 1,000 bytes leaves every 16 ms, and has 16 bytes of headers. A NAK has 32.
const (
	dataOnWireBps = 1016 * 8 / 0.016
	nakOnWireBps  = 32 * 8 / 0.016 // if each packet had one
)

func checkOverloads(t *testing.T, s Scenario, tolerance float64, want ...Overload) {
	t.Helper()
	got := Must(Run(t.Context(), s)).Overloads
	if len(got) != len(want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	for i := range want {
		equal(t, "node", got[i].Node, want[i].Node)
		equal(t, "up", got[i].Up, want[i].Up)
		within(t, "load", got[i].LoadBps, want[i].LoadBps, tolerance)
	}
}

func TestALinkIsOfferedWhatThoseAboveCarryAndDoNotLose(t *testing.T) {
	s := scenario(treeOf("s,a,1,0.2,1e9\na,b,1,0.5,300e3\nb,fits,1,0,160e3\nb,full,1,0,140e3\n"), "local", 1000)
	s.Hosts = []Host{{Node: s.node("fits"), Passive: true}, {Node: s.node("full"), Passive: true}}
	checkOverloads(t, s, 0.002,
		Overload{Node: s.node("b"), LoadBps: 0.8 * dataOnWireBps},
		Overload{Node: s.node("full"), LoadBps: 0.5 * 300e3})
}

func TestALinkThatIsJustTooSlowIsOverloaded(t *testing.T) {
	fits := scenario(treeOf("s,r,1,0,509e3\n"), "local", 1000)
	checkOverloads(t, fits, 0)
	full := scenario(treeOf("s,r,1,0,500e3\n"), "local", 1000)
	checkOverloads(t, full, 0.002, Overload{Node: 1, LoadBps: dataOnWireBps})
}

func TestNAKsOverloadASlowWayUp(t *testing.T) {
	s := scenario(twoWays("10,0.5,1e9", "10,0,4e3"), "local", 4000)
	s.Settings.NCFRetries = 0 // so that each loss has one NAK
	s.Settings.DataRetries = 0
	checkOverloads(t, s, 0.05, Overload{Node: 1, Up: true, LoadBps: 0.5 * nakOnWireBps})
}
