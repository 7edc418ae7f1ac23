package predict

import (
	"math"

	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/internal/duplex"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const (
	ncfBytes = packetsize.Header
	nakBytes = packetsize.NAK

	sender = 0
)

// A path is a run of links, from the top down.
type path struct {
	hops    int
	delayMs float64
	byteMs  float64 // the time to put one byte on each link in turn
	down    float64 // the chance that a packet gets down it

	// The same for a NAK on its way up.
	upDelayMs float64
	upByteMs  float64
	up        float64
}

var noPath = path{down: 1, up: 1}

func (p path) then(next path) path {
	return path{
		hops:      p.hops + next.hops,
		delayMs:   p.delayMs + next.delayMs,
		byteMs:    p.byteMs + next.byteMs,
		down:      p.down * next.down,
		upDelayMs: p.upDelayMs + next.upDelayMs,
		upByteMs:  p.upByteMs + next.upByteMs,
		up:        p.up * next.up,
	}
}

// answered is the chance that a NAK gets up the path, and one answer down it.
func (p path) answered() float64 { return p.up * p.down }

func (p path) downMs(bytes float64) float64 { return p.delayMs + bytes*p.byteMs }

func (p path) nakUpMs() float64 { return p.upDelayMs + nakBytes*p.upByteMs }

// nakBusyMs is how long a NAK keeps a link's way up busy. It is 0 unless that is the slower way,
// since the load of the way down counts a NAK with each repair.
func (p path) nakBusyMs() float64 {
	if p.upByteMs > p.byteMs {
		return nakBytes * p.upByteMs
	}
	return 0
}

// A network is what a scenario says, apart from its servers.
type network struct {
	tree       *topology.Tree
	settings   pgm.Settings
	traffic    pgm.Traffic
	drain      sim.Time
	intervalMs float64
	backoffMs  float64
	dataBytes  float64

	// By node.
	link       []path
	fromSender []path
	deepestMs  []float64 // from the sender to the farthest receiver under the node, when nothing is lost
}

func newNetwork(s pgm.Scenario) *network {
	size := s.Tree.Len()
	n := &network{
		tree:       s.Tree,
		settings:   s.Settings,
		traffic:    s.Traffic,
		drain:      s.DrainTime(),
		intervalMs: s.Traffic.IntervalMs(),
		backoffMs:  s.Settings.NAKBackoff.Ms(),
		dataBytes:  float64(packetsize.Header + s.Traffic.PacketBytes),
		link:       make([]path, size),
		fromSender: make([]path, size),
		deepestMs:  make([]float64, size),
	}
	n.fromSender[sender] = noPath
	for v := 1; v < size; v++ {
		n.link[v] = linkAbove(s, v)
		n.fromSender[v] = n.fromSender[s.Tree.Parent(v)].then(n.link[v])
		n.deepestMs[v] = n.latencyMs(v)
	}
	for v := size - 1; v > 0; v-- {
		parent := s.Tree.Parent(v)
		n.deepestMs[parent] = max(n.deepestMs[parent], n.deepestMs[v])
	}
	return n
}

func linkAbove(s pgm.Scenario, v int) path {
	link := duplex.Above(s.Tree, v, s.Links.UpLoss)
	return path{
		hops:      1,
		delayMs:   link.Down.DelayMs,
		byteMs:    units.BitsPerByte * units.MsPerSecond / link.Down.BandwidthBps,
		down:      1 - link.Down.Loss,
		upDelayMs: link.Up.DelayMs,
		upByteMs:  units.BitsPerByte * units.MsPerSecond / link.Up.BandwidthBps,
		up:        1 - link.Up.Loss,
	}
}

// isAgent reports whether a node asks for repairs.
func (n *network) isAgent(isServer []bool, v int) bool { return isServer[v] || n.tree.IsReceiver(v) }

// sections returns the path to each node from the nearest server above it.
func (n *network) sections(isServer []bool) []path {
	sections := make([]path, n.tree.Len())
	sections[sender] = noPath
	for v := 1; v < len(sections); v++ {
		parent := n.tree.Parent(v)
		sections[v] = n.link[v]
		if !isServer[parent] {
			sections[v] = sections[parent].then(n.link[v])
		}
	}
	return sections
}

// latencyMs is the delay of a packet that is not lost on its way to a node.
func (n *network) latencyMs(v int) float64 { return n.fromSender[v].downMs(n.dataBytes) }

// A nakTiming is how an agent that lacks a packet goes on asking for it (RFC 3208, 6.3). It asks in rounds.
type nakTiming struct {
	roundTripMs float64 // of a NAK and its repair
	dataWaitMs  float64
	repeatMs    float64 // from a NAK to the next, when no NCF comes between
	naks        int     // in a round: those that leave before the first NCF can be back
	confirmedMs float64 // the length of a round in which an NCF comes back
}

// unconfirmedMs is the length of a round in which no NCF comes back.
func (r nakTiming) unconfirmedMs() float64 { return float64(r.naks) * r.repeatMs }

// meanRoundMs is the mean length of a round, if each NAK brings back an NCF with a given chance.
func (r nakTiming) meanRoundMs(confirmed float64) float64 {
	return confirmed*r.confirmedMs + (1-confirmed)*r.unconfirmedMs()
}

// nakTimingOver takes the path from the agent's server. Each back-off counts with its mean.
func (n *network) nakTimingOver(p path) nakTiming {
	confirmMs := p.nakUpMs() + p.downMs(ncfBytes)
	r := nakTiming{
		roundTripMs: p.nakUpMs() + p.downMs(n.dataBytes),
		dataWaitMs:  n.waitMs(n.settings.DataWait, p),
		repeatMs:    n.waitMs(n.settings.NCFWait, p) + n.backoffMs/2,
	}
	repeats := math.Floor(confirmMs / r.repeatMs)
	r.naks = 1 + int(min(repeats, math.MaxInt32-1))
	r.confirmedMs = repeats*r.repeatMs + confirmMs + r.dataWaitMs + n.backoffMs/2
	return r
}

// waitMs is the protocol's rule: on slow links the time to transmit counts too, and no wait is under 1 ms.
func (n *network) waitMs(w pgm.Wait, p path) float64 {
	const shortestMs = 1
	propagationMs := p.delayMs + p.upDelayMs
	transmissionMs := (nakBytes+n.dataBytes)*p.byteMs + nakBytes*(p.upByteMs-p.byteMs)
	return max(w.Fixed.Ms()+w.RoundTrips*propagationMs, w.RoundTrips*(propagationMs+transmissionMs), shortestMs)
}
