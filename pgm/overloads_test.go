package pgm

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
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

func TestTheNAKsOfTwoReceiversAddUpOnTheWayThatTheyShare(t *testing.T) {
	tree := treeOf("s,a,10,0,1e9\na,s,10,0,6e3\na,r1,1,0.25,1e9\nr1,a,1,0,1e9\na,r2,1,0.25,1e9\nr2,a,1,0,1e9\n")
	s := scenario(tree, "local", 4000)
	s.Settings.NAKBackoff = 0 // so that no NCF comes in time to spare a NAK
	s.Settings.NCFRetries = 0
	s.Settings.DataRetries = 0
	checkOverloads(t, s, 0.05, Overload{Node: s.node("a"), Up: true, LoadBps: 2 * 0.25 * nakOnWireBps})
}

// The link takes 64 ms for a packet, and they come every 16 ms. The fourth finds two waiting, 48 ms after the first.
// From then on one in four finds room: the fifth, the ninth and so on.
func TestAFullQueueTellsHowFastPacketsCameAndHowLongItWasBusy(t *testing.T) {
	s := scenario(treeOf("s,r,1,0,127e3\n"), "local", 20)
	s.Links.QueuePackets = 2
	s.Hosts = []Host{{Node: 1, Passive: true}}
	s.Settings.SPMInterval = 0
	s.Settings.Heartbeats = nil
	queues := Must(Run(t.Context(), s)).FullQueues
	if len(queues) != 1 {
		t.Fatalf("got %v", queues)
	}
	within(t, "arrivals", queues[0].ArrivalBps, dataOnWireBps, exactly)
	want := FullQueue{Node: 1, Drops: 13, Originals: 13, LongestBusy: 19 * 16 * sim.Millisecond}
	queues[0].ArrivalBps = 0
	equal(t, "queue", queues[0], want)
}
