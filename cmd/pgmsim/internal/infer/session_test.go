package infer

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/cmd/pgmsim/internal/trace"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// This file makes the captures of simulated sessions, whose trees are known.

type session struct {
	pgm.Scenario
	captures map[int][]byte // by node
}

func treeOf(rows string) *topology.Tree {
	options := topology.ReadOptions{LossUnit: "fraction"}
	graph := Must(topology.Parse("tree.csv", []byte("from,to,delay_ms,loss\n"+rows), options))
	return Must(graph.Tree(topology.TreeOptions{}))
}

// scenarioOn sends 500 packets a second under libzmq's rules.
func scenarioOn(tree *topology.Tree, packets int, seed uint64) pgm.Scenario {
	return pgm.Scenario{
		Tree:     tree,
		Settings: Must(pgm.Profile("zeromq")),
		Traffic:  pgm.Traffic{RateBps: 128e3, PacketBytes: 32, Packets: packets, Drain: 10 * sim.Second},
		Seed:     seed,
	}
}

func capture(t testing.TB, s pgm.Scenario) *session {
	var hosts []trace.Host
	for _, v := range append(s.Tree.Receivers(), 0) {
		hosts = append(hosts, trace.Host{Node: v, Out: new(bytes.Buffer)})
	}
	Must(0, trace.WriteHosts(t.Context(), hosts, s, trace.Filter{}))
	captured := &session{Scenario: s, captures: map[int][]byte{}}
	for _, host := range hosts {
		captured.captures[host.Node] = host.Out.(*bytes.Buffer).Bytes()
	}
	return captured
}

// Where a frame of those captures has its fields.
const (
	secondsAt = 0
	nsAt      = 4
	lengthAt  = 8
	ipAt      = 16
	pgmAt     = ipAt + 20
	typeAt    = pgmAt + 4
	seqAt     = pgmAt + 16
)

// edit passes each frame of a host's capture to keep, which may also change it.
func (s *session) edit(node int, keep func(frame []byte) bool) {
	const fileHeaderBytes = 24
	rest := s.captures[node][fileHeaderBytes:]
	edited := slices.Clone(s.captures[node][:fileHeaderBytes])
	for len(rest) > 0 {
		frame := slices.Clone(rest[:ipAt+binary.BigEndian.Uint32(rest[lengthAt:])])
		rest = rest[len(frame):]
		if keep(frame) {
			edited = append(edited, frame...)
		}
	}
	s.captures[node] = edited
}

// drop makes every capture miss a share of its frames.
func (s *session) drop(share float64) {
	for node := range s.captures {
		random := rand.New(rand.NewPCG(s.Seed, uint64(node)))
		s.edit(node, func([]byte) bool { return random.Float64() >= share })
	}
}

func fileOf(name string, content []byte) observe.File {
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
	return observe.File{Name: name, Open: open}
}

// request has the captures of the publisher and of some receivers.
func (s *session) request(receivers ...int) Request {
	r := Request{Publisher: fileOf("publisher.pcap", s.captures[0]), Workers: 1, Progress: func(string, float64) {}}
	for _, v := range receivers {
		_, address, _ := trace.FindHost(s.Tree, s.Tree.ID(v))
		file := fileOf(s.Tree.ID(v)+".pcap", s.captures[v])
		r.Subscribers = append(r.Subscribers, observe.Subscriber{File: file, Named: address})
	}
	return r
}

// A recipe draws trees. A fifth of the inner links lose nothing, and the other losses are even on a log scale.
type recipe struct {
	receivers, mostFanout int
	delayMs, loss         topology.Range
}

func (r recipe) draw(seed uint64) *topology.Tree {
	random := rand.New(rand.NewPCG(seed, 0))
	var rows strings.Builder
	nodes := 1
	var hang func(parent string, receivers int)
	hang = func(parent string, receivers int) {
		nodes++
		name := fmt.Sprintf("10.1.%d.%d", nodes/256, nodes%256)
		delayMs := r.delayMs.Low + random.Float64()*(r.delayMs.High-r.delayMs.Low)
		loss := r.loss.Low * math.Pow(r.loss.High/r.loss.Low, random.Float64())
		if receivers > 1 && random.IntN(5) == 0 {
			loss = 0
		}
		fmt.Fprintf(&rows, "%s,%s,%.3f,%.7f\n", parent, name, delayMs, loss)
		if receivers == 1 {
			return
		}
		branches := slices.Repeat([]int{1}, min(2+random.IntN(r.mostFanout-1), receivers))
		for range receivers - len(branches) {
			branches[random.IntN(len(branches))]++
		}
		for _, below := range branches {
			hang(name, below)
		}
	}
	hang("10.1.0.1", r.receivers)
	return treeOf(rows.String())
}

// A score compares inferred networks with the true trees.
type score struct {
	links, covered     int // of the inferred links whose ends are in the true tree
	inner, falseLinks  int // inferred. A given one that loses nothing counts as false
	trueInner, missed  int // that lose anything
	worstLoss, worstMs float64
	trueSum, foundSum  float64 // of the losses of the links
}

func leafNames(v *node) string {
	var names []string
	v.eachLeaf(0, func(leaf *node, _ float64) { names = append(names, leaf.name) })
	slices.Sort(names)
	return strings.Join(names, " ")
}

// truthOf returns the tree as a network. It is by the receivers below, and so has only the lowest link of a chain.
func truthOf(tree *topology.Tree) map[string]*node {
	nodes := []*node{{name: tree.ID(0)}}
	for v := 1; v < tree.Len(); v++ {
		parent := nodes[tree.Parent(v)]
		link := tree.Link(v)
		child := &node{name: tree.ID(v), loss: link.Loss, awayMs: parent.awayMs + link.DelayMs}
		nodes = append(nodes, parent.add(child))
	}
	truth := map[string]*node{}
	for _, v := range nodes[1:] {
		truth[leafNames(v)] = v
	}
	return truth
}

// add takes as a link's true loss that of the way between its ends, so a missed link counts there.
// It has none if an end is not in the true tree.
func (c *score) add(net *network, tree *topology.Tree) {
	truth := truthOf(tree)
	isFound := map[*node]bool{}
	for _, v := range net.links() {
		twin := truth[leafNames(v)]
		if !v.isLeaf() {
			c.inner++
		}
		if twin == nil || !v.isLeaf() && twin.pathLoss() == 0 || !v.isLeaf() && twin.loss == 0 && twin.parent.isFork() {
			c.falseLinks++
		}
		if twin == nil {
			continue
		}
		isFound[twin] = true
		above := v.parent
		if above.parent != nil && truth[leafNames(above)] == nil {
			continue
		}
		loss := twin.pathLoss()
		if above.parent != nil {
			loss = 1 - (1-loss)/(1-truth[leafNames(above)].pathLoss())
		}
		c.links++
		if v.estimate.Low <= loss+1e-12 && loss <= v.estimate.High {
			c.covered++
		}
		c.worstLoss = max(c.worstLoss, math.Abs(v.loss-loss))
		c.trueSum += loss
		c.foundSum += v.loss
		if v.isLeaf() {
			c.worstMs = max(c.worstMs, math.Abs(v.awayMs-twin.awayMs))
		}
	}
	for _, twin := range truth {
		if !twin.isLeaf() && twin.loss > 0 {
			c.trueInner++
			if !isFound[twin] {
				c.missed++
			}
		}
	}
}

func (v *node) isFork() bool { return len(v.children) > 1 || v.parent == nil }

func (c *score) coverage() float64 { return float64(c.covered) / float64(c.links) }
