package topology

import (
	"fmt"
	"runtime"
	"testing"
	"weak"

	. "pgmsim/internal/dev/testkit"
)

// Stored results are found by these digests, which the first release gave.
func TestGeneratedGraphsAndTreesKeepTheirDigests(t *testing.T) {
	for name, want := range map[string]string{
		"powerlaw":     "92af620f085e5300 af480ca7d4b85519",
		"waxman":       "6623b343774939fe d78c41065747bd7a",
		"transit-stub": "c2f743cfb480c4d8 97884db4f9c9c65e",
		"balanced":     "2596fdb4e2707e49 2596fdb4e2707e49",
	} {
		g := Must(Generate(Recipe{Generator: name, Nodes: 2000}))
		tree := Must(g.Tree(TreeOptions{}))
		got := fmt.Sprintf("%.16s %.16s", g.Digest(), tree.Graph().Digest())
		if got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestATreeDoesNotKeepItsGraphsLinksAlive(t *testing.T) {
	g := Must(Generate(Recipe{Generator: "powerlaw", Nodes: 100}))
	links := weak.Make(&g.data.Links[0])
	tree := Must(g.Tree(TreeOptions{}))
	runtime.GC()
	if links.Value() != nil {
		t.Error("the links outlive their graph")
	}
	runtime.KeepAlive(tree)
}
