package topology

import (
	"math"
	"path/filepath"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// Other people's files are not part of the project, and may be absent.
func TestPublicFiles(t *testing.T) {
	dir := PublicTopologies(t)
	for _, want := range Table(t, dir+"/expected.tsv") {
		t.Run(want["file"], func(t *testing.T) {
			var values Values
			largest := "max_delay_ms"
			if want["delay_from"] == "none" {
				values.MsPerWeight = 1
				largest = "max_path_weight"
			}
			raw := Must(Read(filepath.Join(dir, want["file"]), ReadOptions{}))
			g := Must(raw.Fill(values))
			got := Must(g.Info(""))
			checkCounts(t, got, want)
			// The table leaves out the links that have no coordinates. We estimate them, and so reach every node.
			if want["delay_from"] == "coordinates" && want.Int("links_without_delay") > 0 {
				if got.Reached != got.Nodes {
					t.Errorf("reached %d of %d nodes", got.Reached, got.Nodes)
				}
			} else if got.Reached != want.Int("reached") || math.Abs(*got.MaxDelayMs/want.Float(largest)-1) > 1e-4 {
				t.Errorf("reached %d within %.4f ms, want %s within %s",
					got.Reached, *got.MaxDelayMs, want["reached"], want[largest])
			}
			checkReadsBack(t, g)
			checkReadsBack(t, Must(g.Tree(TreeOptions{})).Graph())
		})
	}
}

func checkCounts(t *testing.T, got Info, want Row) {
	t.Helper()
	for column, count := range map[string]int{
		"nodes":                got.Nodes,
		"distinct_links":       got.Links,
		"links_written":        got.LinksWritten,
		"components":           got.Components,
		"self_loops":           got.SelfLoops,
		"nodes_without_coords": got.NodesWithoutCoordinates,
	} {
		if want[column] != "-" && count != want.Int(column) {
			t.Errorf("%s: got %d, want %s", column, count, want[column])
		}
	}
	if got.Source != want["source"] || got.Directed != (want["directed"] == "yes") {
		t.Errorf("got %+v, want %v", got, want)
	}
}
