package results

import (
	"fmt"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/chart"
	"pgmsim/internal/page"
)

func hasDiagram(p *point) bool { return len(p.detail.story.GetEvents()) > 0 }

// storySection opens the first diagram that there is. Each point also says how to draw its own.
func (s *Summary) storySection() page.Section {
	// Only a simulated first repetition has a story, and no record of results revision 1 does.
	points := slices.DeleteFunc(s.detailed(), func(p *point) bool { return p.detail.story == nil })
	if len(points) == 0 {
		return page.Section{}
	}
	opened := max(slices.IndexFunc(points, hasDiagram), 0)
	var parts []g.Node
	for i, p := range points {
		parts = append(parts, h.Details(g.If(i == opened, g.Attr("open")), s.runHeading(p), storyOf(p)))
	}
	const remark = "Its recovery in the first repetition, on the way to the receiver that waited longest."
	return page.NewSection("The slowest packet", remark, g.Group(parts), s.limitOfDetail())
}

func storyOf(p *point) g.Node {
	command := fmt.Sprintf("pgmsim trace . %s --packet %d --draw packet.svg", p.detail.firstRun, p.detail.story.Seq)
	howTo := h.Pre(g.Text(command))
	if hasDiagram(p) {
		figure := page.Figure(chart.Story(p.detail.story))
		return g.Group{figure, page.Aside("To draw it again, in the output folder:"), howTo}
	}
	const why = "Drawing it takes a second, slower run, which was spared here. To draw it, in the output folder:"
	return g.Group{page.Aside(why), howTo}
}

// runHeading names some points, and the first run of the first.
func (s *Summary) runHeading(points ...*point) g.Node {
	labels := lists.Map(points, func(p *point) string { return s.label(p) })
	run := h.Span(h.Class("aside"), g.Text("run "+points[0].detail.firstRun))
	return h.Summary(g.Text(strings.Join(labels, "; ")+" "), run)
}
