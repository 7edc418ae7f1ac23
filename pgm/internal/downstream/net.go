// Package downstream takes packets down the subgroups of a tree. It gives the arrivals that sim.Network would,
// but only at the nodes that want the packet, and mostly without walking the links.
//
// Its times leave out the links' delays, which only shift all that happens below them. In those times, links behave
// alike if the bandwidths and the queue limits on the way to them are the same: they are one class. So a packet
// is timed once for each class, and its losses are drawn as bits.
//
// A link is set apart, with all below it, where and when it differs from its class: it has missed a packet, has had
// one of its own, is cut, or its queue is full. Then it keeps its own times, and is walked for as long as they
// could differ. So whatever acts on a link costs time only there, and only while it acts.
package downstream

import (
	"pgmsim/internal/base/fifolink"
	"pgmsim/internal/base/lossdraw"
	"pgmsim/sim"
)

// A Net has the layout of the sim.Network that it stands in for. Its slices and sets are by sim.Node.
type Net struct {
	Setup
	links   []Link
	details []detail // nil until a link needs one
	draws   lossdraw.Links
	groups  []*Group // of the servers
	server  class    // stands for the server that sends: its turn ends when it does

	apart  Set // holds all that is below any of its links, and the groups without classes
	absent Set // the hosts that are surely away
	lost   Set // the links that would lose the latest packet, in the words of its span
	bad    Set // the links that are in a burst, at the slot that their group last looked at

	// Reached has the nodes that the latest packet gets to. Only the words of its span are valid.
	Reached Set
	// IsUsual says, of a packet that went by class, that the classes' times differ as those of usual data do
	// that never waits.
	IsUsual bool

	Overflows int64
	Taken     Shortcuts
}

// A Setup is what a Net needs beside its links.
type Setup struct {
	End        sim.Time // no packet arrives anywhere after it
	UsualBytes int      // of data
	// SendsOnLinks says that servers often send down one link alone. It only tunes the speed.
	SendsOnLinks bool
	OnDiscard    func(sim.Discard)
}

// Shortcuts count how often each was taken, so that a test can tell that it has met them.
type Shortcuts struct {
	ByClass     int64 // packets that were timed by class
	DownBranch  int64 // of those, down one link of a server
	Queued      int64 // of those, that waited at a class
	Overflowed  int64 // classes whose queue was full
	Rejoined    int64 // links that were walked, and were then like their class again
	KeptBursts  int64 // packets that met the same bursts as the one before
	PassedSpell int64 // outages and absences that came and went
}

// A Link has all that a walk reads.
type Link struct {
	turn                // the latest; of use only while the link is apart
	above      *Link    // the one before it, or that at serverSlot
	next, skip *Link    // the first after it, and after its branch
	bit        uint64   // in its word of a Set
	delay      sim.Time // of the links from the server, with this one
	key        uint32
	loss       lossdraw.Chance

	node, last   sim.Node // the second is skip's
	perByte      fifolink.ByteTime
	class        *class // nil in a group without classes
	isSpecial    bool   // it has bursts, spells or a script
	hasLimit     bool
	isUnderWatch bool // it may not rejoin its class
}

// serverSlot is the place of a link that does the same for a walk. It is free, as the root has no link.
const serverSlot = 0

// A turn is the time for which a packet has a link.
type turn struct{ start, done sim.Time }

func (t turn) inNs() fifolink.Turn {
	return fifolink.Turn{StartNs: int64(t.start), DoneNs: int64(t.done)}
}

// A detail is what few links have.
type detail struct {
	limit   int
	backlog *fifolink.Backlog // nil until it is needed
	bursts  *lossdraw.Bursts
	script  *fifolink.Script
	spells  []*spell
}

func (d *detail) ownBacklog() *fifolink.Backlog {
	if d.backlog == nil {
		d.backlog = new(fifolink.Backlog)
	}
	return d.backlog
}

// A Group is a server's subgroup.
type Group struct {
	Span                  // which has no classes if walking costs less
	Branches     []Span   // one for each link of the server
	longestDelay sim.Time // of its links
	hasLimits    bool
	isLossy      bool

	anyBusy busy // with a packet down any of its spans

	bursty     []sim.Node
	sameBursts lossdraw.Spell // the slots for which the Net's set of bad links holds
	coming     []*spell       // the latest first
	current    []*spell
}

// A busy says until when some packets keep links so.
type busy struct {
	classes sim.Time
	// apart leaves out the links that cannot be later than their class.
	apart sim.Time
}

// A Span is some neighbouring branches of a server, and their classes if they have their own.
type Span struct {
	group               *Group
	first, last         sim.Node // the second is excluded
	classes             []*class // each after the one above it
	FirstWord, LastWord uint     // of a Set, both included
	firstBits, lastBits uint64   // its own, in those

	ownBusy busy // with the packets that were sent down it

	// evenUntil is the latest time at which walkEven can take a packet; or below 0.
	evenUntil       sim.Time
	firstLink, stop *Link
}

// New lays out the links of a network, which are in the order that it was given them.
func New(layout *sim.Network, links []sim.Link, setup Setup) *Net {
	size := len(links)
	n := &Net{
		Setup:   setup,
		links:   make([]Link, size+1), // with one to spare, at which the last branch ends
		draws:   lossdraw.NewLinks(size),
		groups:  make([]*Group, size),
		apart:   NewSet(size),
		absent:  NewSet(size),
		bad:     NewSet(size),
		Reached: NewSet(size),
		lost:    NewSet(size),
	}
	n.links[serverSlot].class = &n.server
	for index := 1; index < size; index++ {
		l := &links[index]
		v := layout.Node(index)
		n.addLink(v, l)
		if l.Parent > 0 && !links[l.Parent].Agent {
			n.links[v].above = &n.links[layout.Parent(v)]
			n.links[v].delay += n.links[v].above.delay
		}
	}
	for v := sim.Node(size - 1); v > 0; v-- {
		l := &n.links[v]
		l.skip = &n.links[l.last]
		l.above.last = max(l.above.last, l.last)
	}
	for first := sim.Node(1); first < sim.Node(size); {
		last := first
		for last < sim.Node(size) && layout.Parent(last) == layout.Parent(first) {
			last = n.links[last].last
		}
		n.groups[layout.Parent(first)] = n.newGroup(first, last)
		first = last
	}
	return n
}

func (n *Net) addLink(v sim.Node, l *sim.Link) {
	n.links[v] = Link{
		delay:    l.Delay,
		perByte:  fifolink.ByteTimeAt(l.BandwidthBps),
		key:      uint32(l.Stream),
		above:    &n.links[serverSlot],
		next:     &n.links[v+1],
		bit:      BitOf(v),
		node:     v,
		last:     v + 1,
		hasLimit: l.QueuePackets > 0,
	}
	if l.QueuePackets > 0 {
		n.detailOf(v).limit = l.QueuePackets
	}
	if bursts := lossdraw.NewBursts(uint64(l.Stream), l.Loss, l.BurstLength); bursts != nil {
		n.detailOf(v).bursts = bursts
		n.links[v].isSpecial = true
		return
	}
	n.links[v].loss = lossdraw.ChanceOf(l.Loss)
	n.draws.Set(int(v), n.links[v].key, n.links[v].loss)
}

func (n *Net) detailOf(v sim.Node) *detail {
	if n.details == nil {
		n.details = make([]detail, len(n.links))
	}
	return &n.details[v]
}

func (n *Net) newGroup(first, last sim.Node) *Group {
	g := new(Group)
	g.Span = n.newSpan(g, first, last)
	for v := first; v < last; v = n.links[v].last {
		g.Branches = append(g.Branches, n.newSpan(g, v, n.links[v].last))
	}
	losses := 0.0
	for v := first; v < last; v++ {
		l := &n.links[v]
		g.longestDelay = max(g.longestDelay, l.delay)
		g.hasLimits = g.hasLimits || l.hasLimit
		losses += float64(l.loss)
		if l.isSpecial {
			g.bursty = append(g.bursty, v)
		}
	}
	// Classes cost less than a walk from these sizes on.
	const leastLinks, leastLossyLinks, lossy = 8, WordBits + 1, 0.02
	g.isLossy = losses > float64(lossdraw.ChanceOf(lossy))*float64(last-first)
	if last-first >= leastLossyLinks || last-first >= leastLinks && !g.isLossy {
		n.classify(g)
	} else {
		n.setApart(first, last, false)
	}
	n.findEvenSpans(g)
	return g
}

func (n *Net) newSpan(g *Group, first, last sim.Node) Span {
	s := Span{group: g, first: first, last: last, FirstWord: WordOf(first), LastWord: WordOf(last - 1)}
	s.firstBits = bitsBetween(s.FirstWord, first, last)
	s.lastBits = bitsBetween(s.LastWord, first, last)
	s.firstLink = &n.links[first]
	s.stop = &n.links[last]
	return s
}

// busy is with all the packets that share links with the span.
func (s *Span) busy() busy {
	g := s.group
	if s == &g.Span {
		return g.anyBusy
	}
	return busy{classes: max(s.ownBusy.classes, g.ownBusy.classes), apart: max(s.ownBusy.apart, g.ownBusy.apart)}
}

func (s *Span) keepApartBusy(until sim.Time) {
	s.ownBusy.apart = max(s.ownBusy.apart, until)
	s.group.anyBusy.apart = max(s.group.anyBusy.apart, until)
}

func (s *Span) keepClassesBusy(until sim.Time) {
	s.ownBusy.classes = max(s.ownBusy.classes, until)
	s.group.anyBusy.classes = max(s.group.anyBusy.classes, until)
}

// Bits has the span's nodes in one word of a Set.
func (s *Span) Bits(word uint) uint64 {
	switch word {
	case s.FirstWord:
		return s.firstBits
	case s.LastWord:
		return s.lastBits
	}
	return ^uint64(0)
}

// Group returns a server's subgroup.
func (n *Net) Group(server sim.Node) *Group { return n.groups[server] }

// Nodes returns those of a span, which are neighbours. The last is excluded.
func (s *Span) Nodes() (first, last sim.Node) { return s.first, s.last }

// HasClasses is false for a span that is always walked.
func (s *Span) HasClasses() bool { return len(s.classes) > 0 }

// IsLossy reports whether the group's receivers seldom get many packets in a row.
func (g *Group) IsLossy() bool { return g.isLossy }
