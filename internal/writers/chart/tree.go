package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/record/pb"
	"pgmsim/topology"
)

// The most that a drawing shows.
const (
	mostReceivers = 120
	mostServers   = 50
	mostNodes     = 2000
)

// Sketch picks what to draw of a tree: all of it, or the paths to its first servers and its slowest receivers.
func Sketch(tree *topology.Tree, servers []int, delaysMs []float64) *pb.Drawing {
	receivers := tree.Receivers()
	slices.SortStableFunc(receivers, func(u, v int) int { return cmp.Compare(delaysMs[v], delaysMs[u]) })
	name := func(v int) string { return cmp.Or(tree.Label(v), tree.ID(v)) }
	nodes := make([]*pb.Drawing_Node, tree.Len())
	nodes[0] = &pb.Drawing_Node{Name: name(0), OnSlowestPath: true}
	shown := 1
	ends := slices.Concat(receivers[:1], servers[:min(len(servers), mostServers)], receivers[:min(len(receivers), mostReceivers)])
	for i := 0; i < len(ends) && shown < mostNodes; i++ {
		for v := range tree.Up(ends[i]) {
			if nodes[v] != nil {
				break
			}
			nodes[v] = &pb.Drawing_Node{Name: name(v), LinkDelayMs: tree.Link(v).DelayMs, OnSlowestPath: i == 0}
			shown++
		}
	}
	for _, v := range servers {
		if nodes[v] != nil {
			nodes[v].IsServer = true
		}
	}
	d, position := &pb.Drawing{NodesLeftOut: uint32(tree.Len() - shown)}, make([]uint32, tree.Len())
	for v, n := range nodes {
		if n != nil {
			position[v], n.Parent = uint32(len(d.Nodes)), position[max(tree.Parent(v), 0)]
			d.Nodes = append(d.Nodes, n)
		}
	}
	return d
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
	thin, thick := draw.LineStyle{Color: color.Gray{Y: 165}, Width: 0.7}, draw.LineStyle{Color: colour(1), Width: 2}
	routers := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: color.Gray{Y: 140}, Radius: 1.6, Shape: draw.CircleGlyph{}}}
	receivers := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: color.Black, Radius: 2, Shape: draw.RingGlyph{}}}
	servers := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: colour(0), Radius: 4, Shape: draw.BoxGlyph{}}}
	names, slowest := &plotter.Labels{Offset: vg.Point{X: 5}}, &plotter.Line{LineStyle: thick}
	for v, n := range d.Nodes {
		way := plotter.XYs{at[n.Parent], {X: at[n.Parent].X, Y: at[v].Y}, at[v]}
		if n.OnSlowestPath {
			slowest.XYs = append(slowest.XYs, way...)
		} else {
			p.Add(&plotter.Line{XYs: way, LineStyle: thin})
		}
		kind, style := routers, textStyle(7)
		switch {
		case n.IsServer:
			kind, style.Color, style.Font = servers, colour(0), sans(8)
			fallthrough
		case leaves[v] > 0:
			style.YAlign = draw.YBottom
		default:
			kind = receivers
		}
		if kind.XYs = append(kind.XYs, at[v]); kind != routers && len(d.Nodes) < 400 {
			names.XYs, names.Labels = append(names.XYs, at[v]), append(names.Labels, Shorten(n.Name, 24))
			names.TextStyle = append(names.TextStyle, style)
		}
	}
	p.Add(slowest, routers, receivers, servers, names)
	return &Figure{
		Panels: []*plot.Plot{p}, PanelHeight: vg.Length(max(160, 70+8*leaves[0])),
		Legend: []Key{
			{"sender or server", []plot.Thumbnailer{servers}}, {"receiver", []plot.Thumbnailer{receivers}},
			{"plain router", []plot.Thumbnailer{routers}}, {"slowest path under the model", []plot.Thumbnailer{slowest}},
		},
	}
}

// layOut gives each leaf a row, and centres the other nodes on their leaves, which it counts.
func layOut(nodes []*pb.Drawing_Node) (at plotter.XYs, leaves []int) {
	at, leaves = make(plotter.XYs, len(nodes)), make([]int, len(nodes))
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
