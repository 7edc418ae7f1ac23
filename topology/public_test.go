package topology

import (
	"math"
	"os"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// Other people's files are not part of the project, and may be absent.
func TestPublicFiles(t *testing.T) {
	dir := PublicTopologies(t)
	for _, want := range Table(t, dir+"/expected.tsv") {
		t.Run(want["file"], func(t *testing.T) {
			var values Values
			largest := want["max_delay_ms"]
			if want["delay_from"] == "none" {
				values.MsPerWeight, largest = 1, want["max_path_weight"]
			}
			raw := Must(Read(dir+string(os.PathSeparator)+want["file"], ReadOptions{}))
			g := Must(raw.Fill(values))
			got := Must(g.Info(""))
			if got.Nodes != want.Int("nodes") || got.Links != want.Int("distinct_links") || got.LinksWritten != want.Int("links_written") ||
				got.Components != want.Int("components") || got.SelfLoops != want.Int("self_loops") || got.Source != want["source"] ||
				got.Directed != (want["directed"] == "yes") || want["nodes_without_coords"] != "-" && got.NodesWithoutCoordinates != want.Int("nodes_without_coords") {
				t.Errorf("got %+v, want %v", got, want)
			}
			// The table leaves out the links that have no coordinates. We estimate them, and so reach every node.
			estimated := want["delay_from"] == "coordinates" && want.Int("links_without_delay") > 0
			off := math.Abs(*got.MaxDelayMs/(Row{"": largest}).Float("") - 1)
			if estimated && got.Reached != got.Nodes || !estimated && (got.Reached != want.Int("reached") || off > 1e-4) {
				t.Errorf("reached %d within %.4f ms, want %s within %s", got.Reached, *got.MaxDelayMs, want["reached"], largest)
			}
			checkReadsBack(t, g)
			checkReadsBack(t, Must(g.Tree(TreeOptions{})).Graph())
		})
	}
}
