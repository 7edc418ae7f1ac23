// Package trace repeats a run, and writes some of its events as CSV, as a packet capture or as a diagram.
package trace

import (
	"context"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/chart/story"
	"pgmsim/internal/config"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// A Filter says which events are wanted. The zero Filter keeps them all.
type Filter struct {
	packets []int
	kinds   []pgm.Kind
	link    int    // by its lower end, or 0 for any
	onPath  []bool // by node, or nil for any
	end     int    // of that path
}

// KeepPackets narrows the filter to some sequence numbers. Only a run tells how many packets its messages take.
func (f *Filter) KeepPackets(ctx context.Context, s pgm.Scenario, seqs []int) error {
	if len(seqs) == 0 {
		return nil
	}
	result, err := pgm.Run(ctx, s)
	if err != nil {
		return err
	}
	packets := result.Sent + result.Unsent
	if seq, ok := lists.Find(seqs, func(seq int) bool { return seq < 0 || seq >= packets }); ok {
		return badinput.Errorf("the run has no packet %d; choose one from 0 to %d", seq, packets-1)
	}
	f.packets = seqs
	return nil
}

// KeepKinds narrows the filter to some kinds of packet.
func (f *Filter) KeepKinds(names []string) (err error) {
	f.kinds, err = lists.TryMap(names, config.ParseKind)
	return err
}

// KeepLink narrows the filter to the packets between two nodes, both ways.
func (f *Filter) KeepLink(tree *topology.Tree, names []string) error {
	ends, err := tree.FindAll(names)
	if err != nil {
		return err
	}
	slices.Sort(ends) // a parent comes before its children
	if len(ends) != 2 || tree.Parent(ends[1]) != ends[0] {
		return badinput.Errorf("that is no link of this run's tree; name a node and its child, such as %s,%s",
			tree.ID(0), tree.ID(1))
	}
	f.link = ends[1]
	return nil
}

// KeepPath narrows the filter to the way from the sender to a receiver.
func (f *Filter) KeepPath(tree *topology.Tree, receiver string) error {
	end, err := findReceiver(tree, receiver)
	if err != nil {
		return err
	}
	f.end = end
	f.onPath = story.PathTo(tree, end)
	return nil
}

// findReceiver takes the leaf that stands for a receiver at an inner node.
func findReceiver(tree *topology.Tree, name string) (int, error) {
	v, err := tree.Find(name)
	if err != nil {
		return 0, err
	}
	first, last := tree.Children(v)
	if first < last && tree.IsInnerReceiver(first) {
		return first, nil
	}
	return v, nil
}

func (f *Filter) keeps(s *pgm.Settings, e pgm.Event) bool {
	at := max(e.Node, e.To) // a link goes by its lower end
	if f.link != 0 && (!e.OnLink || at != f.link) {
		return false
	}
	if f.onPath != nil && !f.onPath[at] {
		return false
	}
	if len(f.kinds) > 0 && (!e.OnLink || !slices.Contains(f.kinds, e.Kind)) {
		return false
	}
	return f.packets == nil || slices.ContainsFunc(f.packets, func(seq int) bool { return story.IsAbout(s, e, seq) })
}
