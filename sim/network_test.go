package sim

import (
	"math"
	"slices"
	"testing"

	"pgmsim/internal/base/lossdraw"
)

const never = 1 << 60

func oneLink(l Link) *Network {
	l.Agent = true
	l.Stream = NewStream(7).Named("link")
	return NewNetwork([]Link{{}, l}, 1000, never)
}

// lossPattern sends n packets a second apart and says which were lost.
func lossPattern(net *Network, n int) []bool {
	lost := make([]bool, n)
	for i := range lost {
		p := Packet{Bytes: 100, Fate: NewStream(3).At(uint64(i)), Slot: int64(i)}
		lost[i] = len(net.Multicast(0, p, Time(i)*Second)) == 0
	}
	return lost
}

func TestALinkIsAFIFOAndALostPacketTakesItsTime(t *testing.T) {
	net := oneLink(Link{Delay: 5 * Millisecond, BandwidthBps: 8e6})
	net.Drop(1, false, 0, 2)
	var got []Time
	for range 3 {
		for _, a := range net.Multicast(0, Packet{Bytes: 1000}, 0) {
			got = append(got, a.At)
		}
	}
	want := []Time{6 * Millisecond, 8 * Millisecond}
	if !slices.Equal(got, want) {
		t.Errorf("arrivals %v, want %v", got, want)
	}
	up, _ := net.Climb(1, Packet{Bytes: 1000}, net.ClimbTime(1))
	if up != (Climb{6 * Millisecond, 1, true}) {
		t.Errorf("the way up waited for the way down: %v", up)
	}
}

func TestDropTailPassesTheLinkRate(t *testing.T) {
	net := oneLink(Link{BandwidthBps: 8e6, QueuePackets: 4})
	passed := 0
	for i := range 1000 { // four times what the link carries
		passed += len(net.Multicast(0, Packet{Bytes: 1000}, Time(i)*Millisecond/4))
	}
	// By the last send 249 have left, one is on the wire and four wait.
	if passed != 254 || net.Overflows() != 746 {
		t.Errorf("%d passed and %d overflowed, want 254 and 746", passed, net.Overflows())
	}
}

func TestMeasuredLossRateAndBurstLength(t *testing.T) {
	const n = 400000
	for _, c := range []struct{ loss, burst, wantBurst float64 }{
		{0.1, 0, 1 / 0.9}, {0.05, 8, 8}, {0.3, 2.5, 2.5}, {0.2, 1, 1}, {0.5, 1, 1},
	} {
		losses, bursts := 0.0, 0.0
		pattern := lossPattern(oneLink(Link{BandwidthBps: 1e8, Loss: c.loss, BurstLength: c.burst}), n)
		for i, lost := range pattern {
			if lost {
				losses++
				if i == 0 || !pattern[i-1] {
					bursts++
				}
			}
		}
		if math.Abs(losses/n/c.loss-1) > 0.06 || math.Abs(losses/bursts/c.wantBurst-1) > 0.06 {
			t.Errorf("%+v: measured loss %.4f, burst %.2f", c, losses/n, losses/bursts)
		}
	}
}

func TestBurstSlotsCanBeAskedInAnyOrder(t *testing.T) {
	for _, burst := range []float64{1, 6} {
		l := Link{BandwidthBps: 1e8, Loss: 0.3, BurstLength: burst}
		want := lossPattern(oneLink(l), 2000)
		chain := oneLink(l).details[1].burst
		for _, slot := range NewStream(1).Perm(len(want)) {
			if chain.SpellAt(int64(slot)).IsBad != want[slot] {
				t.Fatalf("burst %v: slot %d depends on the order of asking", burst, slot)
			}
		}
	}
}

func TestLinksLoseIndependently(t *testing.T) {
	const n, p = 200000, 0.2
	root := NewStream(1)
	both := 0.0
	for i := range uint64(n) {
		packet := root.At(i)
		if root.Named("1").Meets(packet, p) && root.Named("2").Meets(packet, p) {
			both++
		}
	}
	sd := math.Sqrt(n * p * p * (1 - p*p))
	if math.Abs(both-n*p*p) > 4*sd {
		t.Errorf("%v packets lost on both links, want about %v", both, n*p*p)
	}
}

func TestPacketsStopAtAgents(t *testing.T) {
	link := func(parent int, agent bool) Link {
		return Link{Parent: parent, Agent: agent, Delay: Millisecond, BandwidthBps: 8e9}
	}
	links := []Link{{}, link(0, false), link(1, true), link(2, true), link(1, true), link(0, true)}
	net := NewNetwork(links, 1000, never)
	reached := func(arrivals []Arrival) (indexes []int) {
		for _, a := range arrivals {
			indexes = append(indexes, net.Index(a.Node))
		}
		return indexes
	}
	p := Packet{Bytes: 1}
	got := reached(net.Multicast(0, p, 0))
	if !slices.Equal(got, []int{2, 4, 5}) {
		t.Errorf("the root reached %v", got)
	}
	got = reached(net.SendDown(net.Node(1), p, 0))
	if !slices.Equal(got, []int{2, 4}) {
		t.Errorf("one link of the root reached %v", got)
	}
	got = reached(net.Multicast(net.Node(2), p, 0))
	if !slices.Equal(got, []int{3}) {
		t.Errorf("the lower agent reached %v", got)
	}
}

const benchLinks = 1000

func BenchmarkFlood(b *testing.B) {
	links := make([]Link, benchLinks+1)
	for i := range links {
		links[i] = Link{
			Parent:       max(i-1, 0) / 4,
			Agent:        4*i+1 > benchLinks,
			BandwidthBps: 1e8,
			Loss:         0.05,
			Stream:       NewStream(uint64(i)),
		}
	}
	net := NewNetwork(links, 1000, never)
	b.ReportAllocs()
	for i := uint64(0); b.Loop(); i++ {
		net.Multicast(0, Packet{Bytes: 1016, Fate: NewStream(i)}, Time(i)*Millisecond)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(net.Crossings(0)), "ns/link")
}

var benchLost int

// BenchmarkBareDraw is the least that any simulator spends on a packet and a link.
func BenchmarkBareDraw(b *testing.B) {
	streams := make([]Stream, benchLinks)
	for i := range streams {
		streams[i] = NewStream(uint64(i))
	}
	for i := uint64(0); b.Loop(); i++ {
		benchLost += countLost(streams, NewStream(i), lossdraw.ChanceOf(0.05))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchLinks, "ns/link")
}

func countLost(links []Stream, key Stream, loss lossdraw.Chance) (lost int) {
	for _, s := range links {
		if draw(s, key) < loss {
			lost++
		}
	}
	return lost
}
