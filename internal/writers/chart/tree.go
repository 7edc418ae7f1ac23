package chart

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/record/pb"
)

const (
	mostNamedNodes = 400 // a larger drawing has no room for names
	mostNameRunes  = 24
)

// The measures of a tree's panel, in points.
const (
	leastTreeHeight = 160
	treeMargins     = 70
	leafHeight      = 8
	nameOffset      = 5
)

// treeMarks are the layers of a drawing that lie above its plain links.
type treeMarks struct {
	slowest   *plotter.Line
	routers   *plotter.Scatter
	receivers *plotter.Scatter
	servers   *plotter.Scatter
	names     *plotter.Labels
}

func newTreeMarks() treeMarks {
	return treeMarks{
		slowest:   &plotter.Line{LineStyle: draw.LineStyle{Color: colour(1), Width: 2}},
		routers:   scatter(color.Gray{Y: 140}, 1.6, draw.CircleGlyph{}),
		receivers: scatter(color.Black, 2, draw.RingGlyph{}),
		servers:   scatter(colour(0), 4, draw.BoxGlyph{}),
		names:     &plotter.Labels{Offset: vg.Point{X: nameOffset}},
	}
}

func (m treeMarks) addNode(n *pb.Drawing_Node, at plotter.XY, isLeaf, named bool) {
	style := textStyle(nodeSize)
	switch {
	case n.IsServer:
		m.servers.XYs = append(m.servers.XYs, at)
		style = textStyle(serverSize)
		style.Color = colour(0)
		style.YAlign = draw.YBottom
	case isLeaf:
		m.receivers.XYs = append(m.receivers.XYs, at)
	default:
		m.routers.XYs = append(m.routers.XYs, at)
		return
	}
	if named {
		m.names.XYs = append(m.names.XYs, at)
		m.names.Labels = append(m.names.Labels, Shorten(n.Name, mostNameRunes))
		m.names.TextStyle = append(m.names.TextStyle, style)
	}
}

func (m treeMarks) legend() []Key {
	return []Key{
		{Name: "sender or server", Thumbs: []plot.Thumbnailer{m.servers}},
		{Name: "receiver", Thumbs: []plot.Thumbnailer{m.receivers}},
		{Name: "plain router", Thumbs: []plot.Thumbnailer{m.routers}},
		{Name: "slowest path under the model", Thumbs: []plot.Thumbnailer{m.slowest}},
	}
}

// Tree draws the sender at the left, and each node at its link delay from there.
func Tree(title string, d *pb.Drawing) *Figure {
	at, leaves := layOut(d.Nodes)
	label := "link delay from the sender (ms)"
	if d.NodesLeftOut > 0 {
		label = fmt.Sprintf("%s; %d nodes are left out", label, d.NodesLeftOut)
	}
	p := NewPanel(title, label, "")
	p.HideY()
	thin := draw.LineStyle{Color: color.Gray{Y: 165}, Width: 0.7}
	marks := newTreeMarks()
	for v, n := range d.Nodes {
		corner := plotter.XY{X: at[n.Parent].X, Y: at[v].Y}
		way := plotter.XYs{at[n.Parent], corner, at[v]}
		if n.OnSlowestPath {
			marks.slowest.XYs = append(marks.slowest.XYs, way...)
		} else {
			p.Add(&plotter.Line{XYs: way, LineStyle: thin})
		}
		marks.addNode(n, at[v], leaves[v] == 0, len(d.Nodes) < mostNamedNodes)
	}
	p.Add(marks.slowest, marks.routers, marks.receivers, marks.servers, marks.names)
	height := max(leastTreeHeight, treeMargins+leafHeight*leaves[0])
	return &Figure{Panels: []*plot.Plot{p}, PanelHeight: vg.Length(height), Legend: marks.legend()}
}

// layOut gives each leaf a row, and centres the other nodes on their leaves, which it counts.
func layOut(nodes []*pb.Drawing_Node) (at plotter.XYs, leaves []int) {
	at = make(plotter.XYs, len(nodes))
	leaves = make([]int, len(nodes))
	for v := len(nodes) - 1; v > 0; v-- {
		leaves[nodes[v].Parent] += max(leaves[v], 1)
	}
	nextRow := make([]int, len(nodes))
	for v, n := range nodes {
		rows := max(leaves[v], 1)
		if v > 0 {
			nextRow[v] = nextRow[n.Parent]
			nextRow[n.Parent] += rows
		}
		at[v] = plotter.XY{X: at[n.Parent].X + n.LinkDelayMs, Y: -float64(nextRow[v]) - float64(rows)/2}
	}
	return at, leaves
}
