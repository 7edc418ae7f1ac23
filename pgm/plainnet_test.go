package pgm

import (
	"cmp"
	"container/heap"
	"slices"

	"pgmsim/sim"
)

// plainNet is the network of the plain simulator: an event for each hop, a heap
// of closures, and maps. With the fast path it shares only the keys of the
// random draws, and the order of events within one instant.
type plainNet struct {
	Scenario
	now, end  sim.Time
	agenda    agenda
	leaving   map[[2]int][]sim.Time // by direction of a link
	seen      map[Drop]int
	bursts    map[int][]bool
	crossings [ACK + 1]int64
	overflows int64
}

type task struct {
	at        sim.Time
	kind      eventKind
	seq, node int
	do        func()
}

type agenda []task

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a agenda) Less(i, j int) bool {
	x, y := &a[i], &a[j]
	return cmp.Or(cmp.Compare(x.at, y.at), cmp.Compare(x.kind, y.kind), x.seq-y.seq, x.node-y.node) < 0
}
func (a *agenda) Push(t any) { *a = append(*a, t.(task)) }
func (a *agenda) Pop() any {
	t := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return t
}

func (n *plainNet) at(at sim.Time, kind eventKind, seq, node int, do func()) {
	heap.Push(&n.agenda, task{at, kind, seq, node, do})
}

func (n *plainNet) drain() {
	for len(n.agenda) > 0 && n.agenda[0].at <= n.end {
		t := heap.Pop(&n.agenda).(task)
		n.now = t.at
		t.do()
	}
}

type plainPacket struct {
	kind       Kind
	seq, trail int
	fate       sim.Stream
	slot       int
}

func (n *plainNet) hangs(v int) bool { return n.Tree.ID(v) == n.Tree.ID(n.Tree.Parent(v)) }

func (n *plainNet) streamOf(v int) sim.Stream {
	s := sim.NewStream(n.Seed).Named("links").Named(n.Tree.ID(v))
	if n.hangs(v) {
		return s.Named("host")
	}
	return s
}

func (n *plainNet) transmitTime(kind Kind, v int) sim.Time {
	bytes := map[Kind]int{ODATA: n.Traffic.PacketBytes + 16, RDATA: n.Traffic.PacketBytes + 16, SPM: 24, NAK: 32, NCF: 16}[kind]
	return sim.TransmitTime(bytes, n.Tree.Link(v).BandwidthBps)
}

// hop puts a packet on the link between two nodes, and calls arrive if it gets across.
func (n *plainNet) hop(from, to int, p plainPacket, arrive func()) {
	link, way := max(from, to), [2]int{from, to}
	queue := n.leaving[way]
	for len(queue) > 0 && queue[0] <= n.now {
		queue = queue[1:]
	}
	if limit := n.Links.QueuePackets; limit > 0 && len(queue) > limit {
		n.overflows++
		return
	}
	done := n.now
	if len(queue) > 0 {
		done = queue[len(queue)-1]
	}
	done += n.transmitTime(p.kind, link)
	n.leaving[way] = append(queue, done)
	n.crossings[p.kind]++
	script := Drop{From: from, To: to, Kind: p.kind}
	n.seen[script]++
	script.Nth = n.seen[script]
	if !slices.Contains(n.Drops, script) && !n.loses(link, from > to, p) {
		n.at(done+sim.FromMs(n.Tree.Link(link).DelayMs), arrival+eventKind(p.kind), p.seq, link, arrive)
	}
}

func (n *plainNet) loses(link int, up bool, p plainPacket) bool {
	loss, stream := n.Tree.Link(link).Loss, n.streamOf(link)
	if up {
		if n.Links.UpLoss != SameAsDown {
			loss = n.Links.UpLoss
		}
		return !n.hangs(link) && stream.Meets(p.fate.At(uint64(n.now)), loss)
	}
	if n.Links.BurstLength == 0 || loss == 1 {
		return stream.Meets(p.fate, loss)
	}
	// The Gilbert-Elliott chain, stepped forwards.
	for chain := n.bursts[link]; len(chain) <= p.slot; n.bursts[link] = chain {
		chance := loss / n.Links.BurstLength / (1 - loss)
		if len(chain)%(1<<16) == 0 {
			chance = loss
		} else if chain[len(chain)-1] {
			chance = 1 - 1/n.Links.BurstLength
		}
		chain = append(chain, stream.Named("burst").At(uint64(len(chain))).Float() < chance)
	}
	return n.bursts[link][p.slot]
}
