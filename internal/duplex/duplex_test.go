package duplex_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/duplex"
	"pgmsim/pgm"
	"pgmsim/topology"
)

func TestEachDirectionHasItsValues(t *testing.T) {
	const text = `digraph {
		edge [delay_ms=10 loss=0.08 bw_mbps=50]
		s -> plain; s -> lossy; s -> instant; s -> inner -> leaf
		lossy -> s [delay_ms=200 loss=0.01 bw_mbps=2]
		instant -> s [delay_ms=0 loss=0]
	}`
	graph := Must(topology.Parse("net.dot", []byte(text), topology.ReadOptions{}))
	tree := Must(graph.Tree(topology.TreeOptions{Receivers: []string{"plain", "lossy", "instant", "inner", "leaf"}}))
	down := topology.Link{DelayMs: 10, Loss: 0.08, BandwidthBps: 50e6}
	for upLoss, fallback := range map[float64]float64{0: 0, 0.3: 0.3, pgm.SameAsDown: 0.08} {
		for id, want := range map[string]duplex.Link{
			"plain":   {Down: down, Up: topology.Link{DelayMs: 10, Loss: fallback, BandwidthBps: 50e6}},
			"lossy":   {Down: down, Up: topology.Link{DelayMs: 200, Loss: 0.01, BandwidthBps: 2e6}, Measured: true},
			"instant": {Down: down, Up: topology.Link{DelayMs: 0, Loss: fallback, BandwidthBps: 50e6}, Measured: true},
		} {
			if diff := cmp.Diff(want, duplex.Above(tree, Must(tree.Find(id)), upLoss)); diff != "" {
				t.Errorf("%s, with an upstream loss of %v (-want +got):\n%s", id, upLoss, diff)
			}
		}
		host, _ := tree.Children(Must(tree.Find("inner")))
		if got := duplex.Above(tree, host, upLoss).Up; !tree.IsInnerReceiver(host) || got.Loss != 0 {
			t.Errorf("an upstream loss of %v gives the receiver at an inner node %+v", upLoss, got)
		}
	}
}
