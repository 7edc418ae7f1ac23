package topology

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func checkUpLink(t *testing.T, tree *Tree, id string, want Link, wantMeasured bool) {
	t.Helper()
	got, measured := tree.UpLink(Must(tree.Find(id)))
	if got != want || measured != wantMeasured {
		t.Errorf("up from %s: got %+v, %v; want %+v, %v", id, got, measured, want, wantMeasured)
	}
}

func TestALinkKeepsItsValuesInEachDirection(t *testing.T) {
	const text = `digraph {
		s -> a [delay_ms=10 loss=0.08 bw_mbps=50]; a -> s [delay_ms=12 loss=0.01 bw_mbps=100]; a -> s [delay_ms=13]
		a -> b [delay_ms=5 loss=0.05 bw_mbps=10];  b -> a [delay_ms=5 loss=0]
		a -> c [delay_ms=7 loss=0.02]
		a -> d [delay_ms=3]; d -> a [delay_ms=3]
	}`
	values := Values{Loss: &Range{Low: 0.03, High: 0.03}}
	tree := Must(treeFrom("f", text, ReadOptions{}, values, TreeOptions{}))
	for _, tree := range []*Tree{tree, Must(tree.Graph().Tree(TreeOptions{}))} {
		if rows(tree) != "s>a 10 0.08 5e+07; a>b 5 0.05 1e+07; a>c 7 0.02; a>d 3 0.03" {
			t.Errorf("going down: %s", rows(tree))
		}
		checkUpLink(t, tree, "a", Link{DelayMs: 12, Loss: 0.01, BandwidthBps: 100e6}, true)
		checkUpLink(t, tree, "b", Link{DelayMs: 5, BandwidthBps: 10e6}, true)
		checkUpLink(t, tree, "c", Link{DelayMs: 7, BandwidthBps: 100e6}, false)
		checkUpLink(t, tree, "d", Link{DelayMs: 3, BandwidthBps: 100e6}, false)
	}
	checkReadsBack(t, tree.Graph())
}

func TestATreesDigestCoversTheWayUp(t *testing.T) {
	digestWith := func(reverse string) string {
		text := "digraph { s -> a [delay_ms=10]; " + reverse + " }"
		g := Must(treeFrom("f", text, ReadOptions{}, Values{}, TreeOptions{})).Graph()
		if g.Digest() != g.expanded().Digest() {
			t.Errorf("%q: the streamed digest is not the graph's", reverse)
		}
		return g.Digest()
	}
	plain := digestWith("")
	if digestWith("a -> s [delay_ms=10]") != plain {
		t.Error("a record that adds nothing changed the digest")
	}
	for _, reverse := range []string{"a -> s [delay_ms=11]", "a -> s [delay_ms=10 loss=0.01]"} {
		if digestWith(reverse) == plain {
			t.Errorf("%q left the digest as it was", reverse)
		}
	}
}
