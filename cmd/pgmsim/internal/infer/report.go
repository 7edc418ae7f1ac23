package infer

import (
	"fmt"
	"slices"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
	"pgmsim/internal/page"
	"pgmsim/sim"
)

func (n *Inference) report() g.Node {
	caveats := g.Map(n.caveats(), func(text string) g.Node { return h.Li(g.Text(text)) })
	sections := []page.Section{
		{Title: "The answer", Content: g.Group{page.Paragraph(n.headline()), n.answer(), page.Table(n.figuresTable())}},
		n.networkSection(),
		page.NewSection("What the captures cannot tell", "", h.Ul(caveats)),
		tableSection("Receivers", "Those that ask most come first. A receiver asks for fewer packets than it misses, "+
			"as the NCF for another's NAK may silence it.", n.receiversTable(), receiversFile),
		page.NewSection("Over time", "", page.Figure(n.timelineFigure())),
		tableSection("Never repaired", "", n.unrepairedTable(), unrepairedFile),
	}
	if n.network != nil {
		sections = append(sections, page.NewSection("The config", "", h.Pre(g.Text(n.config()))))
	}
	return page.New("Session "+n.session.ID.String(), "from its captures", sections)
}

func (n *Inference) answer() g.Node {
	switch {
	case n.network == nil:
		return page.Warning(n.noNetwork())
	case !n.hasPassed():
		return page.Warning(n.verdict())
	}
	return h.Div(h.Class("answer"), page.Paragraph(n.verdict()))
}

func tableSection(title, remark string, t table.Table, file string) page.Section {
	const mostRows = 200
	if len(t.Rows) == 0 {
		return page.Section{}
	}
	omission := ""
	if len(t.Rows) > mostRows {
		omission = fmt.Sprintf("These are the first %d of %d rows; %s has all.", mostRows, len(t.Rows), file)
	}
	return page.NewSection(title, remark, page.Table(firstRows(t, mostRows)), page.Aside(omission))
}

func (n *Inference) networkSection() page.Section {
	if n.network == nil {
		return page.Section{}
	}
	const remark = "Each loss has its 95% interval. A link stands for all of the way between its two ends."
	links := tableSection("", "", n.networkTable(), networkFile)
	return page.NewSection("The network", remark, page.Figure(n.network.figure()), links.Content)
}

func (net *network) figure() *chart.Figure {
	const lossiestShare = 0.5 // of the largest loss
	most := slices.Max(lists.Map(net.links(), func(v *node) float64 { return v.loss }))
	places := map[*node]int{}
	var nodes []chart.LossNode
	for i, v := range net.nodes {
		places[v] = i
		drawn := chart.LossNode{Name: v.name, Parent: places[v.parent], Loss: "unknown"}
		drawn.IsLossiest = v.loss > lossiestShare*most
		if v.estimate != nil {
			drawn.Loss = showLoss(v.loss).Text + "%"
		}
		nodes = append(nodes, drawn)
	}
	return chart.LossTree("The tree", nodes)
}

func (n *Inference) timelineFigure() *chart.Figure {
	const panelHeight = 190
	period, periods := n.session.Timeline(mostPeriods)
	seconds := float64(period) / float64(sim.Second)
	series := func(name string, style int, count func(observe.Activity) int) chart.Series {
		s := chart.Series{Name: name, Style: style}
		for i, a := range periods {
			s.Points = append(s.Points, chart.Point{X: (float64(i) + 0.5) * seconds, Y: float64(count(a)) / seconds})
		}
		return s
	}
	panel := func(label string, series ...chart.Series) *chart.Panel {
		return &chart.Panel{
			X:      chart.Axis{Label: "Time from the first packet (s)", FromZero: true},
			Y:      chart.Axis{Label: label, FromZero: true},
			Series: series,
		}
	}
	return &chart.Figure{
		Title:       "At the publisher, in periods of " + units.Time(period.Ms(), 1),
		Columns:     2,
		PanelHeight: panelHeight,
		Panels: []*chart.Panel{
			panel("Packets a second", series("data", chart.Blue, func(a observe.Activity) int { return a.Packets })),
			panel("Packets a second",
				series("NAKs", chart.Vermilion, func(a observe.Activity) int { return a.NAKs }),
				series("repairs", chart.Green, func(a observe.Activity) int { return a.Repairs })),
		},
	}
}
