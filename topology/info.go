package topology

import (
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/topology/internal/graph"
)

// Info describes a graph as seen from a source.
type Info struct {
	Format                  string   `json:"format"`                    // as in Formats; or a generator, or "tree"
	Nodes                   int      `json:"nodes"`                     // reached or not
	Links                   int      `json:"links"`                     // distinct pairs, without self-loops
	LinksWritten            int      `json:"links_written"`             // the records, with repeats and self-loops
	SelfLoops               int      `json:"self_loops"`                // records from a node to itself
	Directed                bool     `json:"directed"`                  // some link goes one way only
	Components              int      `json:"components"`                // connected parts, whichever way links point
	NodesWithoutCoordinates int      `json:"nodes_without_coordinates"` // no latitude and longitude
	LinksWithoutDelay       int      `json:"links_without_delay"`       // records, without self-loops
	LinksWithoutLoss        int      `json:"links_without_loss"`        // likewise
	Source                  string   `json:"source"`                    // its id
	Reached                 int      `json:"reached"`                   // nodes, with the source
	MaxDelayMs              *float64 `json:"max_delay_ms"`              // to the farthest; nil if a delay is unknown

	Note string `json:"-"` // the graph's, and which nodes the source cannot reach

	noteLines string // a text and no list, so that an Info can be compared
}

// Notes are the parts of the Note.
func (i Info) Notes() []string {
	return strings.FieldsFunc(i.noteLines, func(r rune) bool { return r == '\n' })
}

// Info describes the graph. source is an id, a label, or empty for the default.
func (g *Graph) Info(source string) (Info, error) {
	g = g.expanded()
	from, err := g.source(source)
	if err != nil {
		return Info{}, err
	}
	found := g.shortestRoutes(from, make([]int32, len(g.data.Nodes)))
	_, sizes := g.parts()
	notes := slices.Concat(g.Notes(), g.noteUnreached(found))
	info := Info{
		Format:       g.format,
		Nodes:        len(g.data.Nodes),
		LinksWritten: len(g.data.Links),
		Components:   len(sizes),
		Source:       g.data.Nodes[from].ID,
		Reached:      found.reached,
		Note:         strings.Join(notes, "; "),
		noteLines:    strings.Join(lists.Map(notes, prose.OneLine), "\n"),
	}
	if g.checkDelays(found) == nil {
		info.MaxDelayMs = new(found.longestDelay().Ms())
	}
	for _, n := range g.data.Nodes {
		if !n.Placed() {
			info.NodesWithoutCoordinates++
		}
	}
	pairs := make([]graph.Pair, 0, len(g.data.Links))
	for _, l := range g.data.Links {
		info.Directed = info.Directed || l.OneWay
		if l.IsLoop() {
			info.SelfLoops++
			continue
		}
		pairs = append(pairs, l.Pair())
		if !graph.Known(l.DelayMs) {
			info.LinksWithoutDelay++
		}
		if !graph.Known(l.Loss) {
			info.LinksWithoutLoss++
		}
	}
	slices.Sort(pairs)
	info.Links = len(slices.Compact(pairs))
	return info, nil
}
