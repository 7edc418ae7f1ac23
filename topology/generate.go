package topology

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// Generators lists the kinds of network that Generate makes.
func Generators() []string { return []string{"powerlaw", "waxman", "transit-stub", "balanced"} }

// A Recipe describes a network to generate.
type Recipe struct {
	Generator string // one of Generators
	Nodes     int    // from 2 to 2 million
	Fanout    int    // of a balanced tree; 2 by default
	Values           // by default Table 4's: 10 to 40 ms, and losses of 0.001 to 0.1
}

const defaultFanout = 2

// Generate returns a connected network of nodes named 0, 1 and so on. 0 is the source.
func Generate(r Recipe) (*Graph, error) {
	name, err := suggest.OneOf(r.Generator, Generators()...)
	switch {
	case err != nil:
		return nil, badinput.Errorf("generator: %w", err)
	case r.Nodes < 2 || r.Nodes > graph.MaxNodes:
		return nil, badinput.Errorf("cannot generate %d nodes; ask for 2 to the limit of 2 million", r.Nodes)
	case r.Fanout < 0:
		return nil, badinput.Errorf("a fanout of %d is negative; ask for 1 or more", r.Fanout)
	}
	r.DelayMs = cmp.Or(r.DelayMs, &Range{Low: 10, High: 40})
	r.Loss = cmp.Or(r.Loss, &Range{Low: 0.001, High: 0.1})
	if err := r.check(); err != nil {
		return nil, err
	}
	b := generator{
		stream: sim.NewStream(r.Seed).Named(name),
		size:   int32(r.Nodes),
		links:  make([]graph.Link, 0, linksPerNode*r.Nodes),
	}
	switch name {
	case "powerlaw":
		b.powerLaw()
	case "waxman":
		b.waxman(scaleOf(*r.DelayMs))
	case "transit-stub":
		b.transitStub()
	case "balanced":
		b.balanced(cmp.Or(r.Fanout, defaultFanout))
	}
	g := &Graph{format: name, data: graph.Graph{Nodes: numberedNodes(r.Nodes), Links: b.links, Source: "0"}}
	if err := newFiller(g, r.Values).fillAll(); err != nil {
		return nil, err
	}
	return g, nil
}

// numberedNodes cuts all ids from one string, which spares the collector a million small ones.
func numberedNodes(count int) []graph.Node {
	var ids strings.Builder
	ids.Grow(count * len(strconv.Itoa(count)))
	nodes := make([]graph.Node, count)
	var digits []byte
	for v := range nodes {
		start := ids.Len()
		digits = strconv.AppendInt(digits[:0], int64(v), 10)
		ids.Write(digits)
		nodes[v] = graph.NewNode(ids.String()[start:])
	}
	return nodes
}

// linksPerNode is the most that a generator adds for each node, taken over the network.
const linksPerNode = 2

// A generator adds nodes one at a time, each linked to earlier ones.
type generator struct {
	stream sim.Stream
	draws  uint64
	size   int32
	links  []graph.Link
}

func (b *generator) next() sim.Stream {
	b.draws++
	return b.stream.At(b.draws)
}

func (b *generator) below(n int32) int32 { return int32(b.next().Below(int64(n))) }

func (b *generator) join(u, v int32) { b.links = append(b.links, graph.NewLink(u, v)) }

// joinTwo links v to two different nodes that pick draws.
func (b *generator) joinTwo(v int32, pick func() int32) {
	first := pick()
	second := pick()
	for second == first {
		second = pick()
	}
	b.join(first, v)
	b.join(second, v)
}

func (b *generator) balanced(fanout int) {
	for v := 1; v < int(b.size); v++ {
		b.join(int32((v-1)/fanout), int32(v))
	}
}

// powerLaw is Barabási and Albert's graph, with two links for each new node.
// A random end of a random link is a node drawn by its degree.
func (b *generator) powerLaw() {
	for v := int32(1); v < b.size; v++ {
		if v <= 2 {
			b.join(0, v)
			continue
		}
		b.joinTwo(v, func() int32 {
			end := b.below(2 * int32(len(b.links)))
			link := &b.links[end/2]
			if end%2 == 0 {
				return link.From
			}
			return link.To
		})
	}
}

// waxman scatters nodes on a square and prefers short links, by exp(-d / 0.2 L),
// where L is the diagonal. A link's delay grows with d over the given range.
func (b *generator) waxman(delayMs scale) {
	const reach = 0.2
	at := make([]struct{ x, y float64 }, b.size)
	for v := range at {
		at[v].x = b.next().Float()
		at[v].y = b.next().Float()
	}
	distance := func(u, v int32) float64 { return math.Hypot(at[u].x-at[v].x, at[u].y-at[v].y) / math.Sqrt2 }
	b.join(0, 1)
	for v := int32(2); v < b.size; v++ {
		b.joinTwo(v, func() int32 {
			for {
				u := b.below(v)
				if b.next().Float() < math.Exp(-distance(u, v)/reach) {
					return u
				}
			}
		})
	}
	for i, l := range b.links {
		b.links[i].DelayMs = delayMs.at(distance(l.From, l.To))
	}
}

// transitStub has transit domains of 4 routers, each router with 3 stub domains
// of 8 nodes. Every transit domain links to two earlier ones.
func (b *generator) transitStub() {
	const (
		transitSize    = 4
		stubSize       = 8
		stubsPerRouter = 3
		perRouter      = 1 + stubsPerRouter*stubSize
	)
	routers := (b.size + perRouter - 1) / perRouter
	for first := int32(0); first < routers; first += transitSize {
		size := min(transitSize, routers-first)
		b.domain(first, size)
		if first > 0 {
			b.joinTwo(first+b.below(size), func() int32 { return b.below(first) })
		}
	}
	for first := routers; first < b.size; first += stubSize {
		stub := (first - routers) / stubSize
		b.join(stub%routers, first)
		b.domain(first, min(stubSize, b.size-first))
	}
}

// domain is a random tree in which a third of the nodes have a second link.
func (b *generator) domain(first, size int32) {
	for i := int32(1); i < size; i++ {
		pick := func() int32 { return first + b.below(i) }
		if i > 1 && b.below(3) == 0 {
			b.joinTwo(first+i, pick)
		} else {
			b.join(pick(), first+i)
		}
	}
}
