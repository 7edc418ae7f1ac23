package chart

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
)

// MostNameRunes is how much of a node's name is drawn.
const MostNameRunes = 24

// The measures of a tree's panel, in points.
const (
	leastTreeHeight = 160
	treeMargins     = 60
	leafHeight      = 9
	nameOffset      = 5
	serverRadius    = 3.4
	receiverRadius  = 2
	routerRadius    = 1.6
)

func slowestPathStyle() draw.LineStyle { return solid(colour(1), 2) }

func drawServer(c draw.Canvas, at vg.Point) { box().draw(c, colour(0), at, serverRadius) }

func drawReceiver(c draw.Canvas, at vg.Point) { ring().draw(c, color.Black, at, receiverRadius) }

func drawRouter(c draw.Canvas, at vg.Point) {
	disc().draw(c, color.Gray{Y: darkGrey}, at, routerRadius)
}

// Tree draws the sender at the left, and each node at its link delay from there.
// Where that would hide the shape, as it does of data centres far apart, each link is as long as any other.
func Tree(title string, d *pb.Drawing) *Figure {
	names := treeKeys{server: "sender or server", router: "plain router", setOff: "slowest path under the model"}
	f := newTreeLayout(d.Nodes, nil).figure(title, leafHeight, names)
	if d.NodesLeftOut > 0 {
		f.Notes = []string{fmt.Sprintf("%d nodes are left out.", d.NodesLeftOut)}
	}
	return f
}

// treeKeys are what a legend calls the marks.
type treeKeys struct{ server, router, setOff string }

func (t *treeLayout) figure(title string, rowHeight int, names treeKeys) *Figure {
	return &Figure{
		Title:       title,
		PanelHeight: vg.Length(max(leastTreeHeight, treeMargins+rowHeight*t.leaves[0])),
		drawing:     t.draw,
		keys: []key{
			{name: names.server, swatch: func(c draw.Canvas) { drawServer(c, c.Center()) }},
			{name: "receiver", swatch: func(c draw.Canvas) { drawReceiver(c, c.Center()) }},
			{name: names.router, swatch: func(c draw.Canvas) { drawRouter(c, c.Center()) }},
			{name: names.setOff, swatch: func(c draw.Canvas) { strokeAcross(c, slowestPathStyle()) }},
		},
	}
}

// A treeLayout gives each leaf a row, and centres the other nodes on their leaves.
type treeLayout struct {
	nodes  []*pb.Drawing_Node
	leaves []int // below each node
	x, y   []float64
	byHops bool
	// linkNotes stand on the links in place of their delays. They may be nil.
	linkNotes []string
}

func newTreeLayout(nodes []*pb.Drawing_Node, linkNotes []string) *treeLayout {
	n := len(nodes)
	t := &treeLayout{nodes: nodes, leaves: make([]int, n), x: make([]float64, n), y: make([]float64, n)}
	for v := n - 1; v > 0; v-- {
		t.leaves[nodes[v].Parent] += max(t.leaves[v], 1)
	}
	nextRow := make([]int, n)
	hops := make([]float64, n)
	for v, node := range nodes {
		rows := max(t.leaves[v], 1)
		if v > 0 {
			nextRow[v] = nextRow[node.Parent]
			nextRow[node.Parent] += rows
			hops[v] = hops[node.Parent] + 1
			t.x[v] = t.x[node.Parent] + node.LinkDelayMs
		}
		t.y[v] = -float64(nextRow[v]) - float64(rows)/2
	}
	t.linkNotes = linkNotes
	t.byHops = linkNotes != nil || t.delaysHideTheShape()
	if t.byHops {
		t.x = hops
	}
	return t
}

// delaysHideTheShape reports whether many links would be too short to see.
func (t *treeLayout) delaysHideTheShape() bool {
	const (
		shortShare = 0.02 // of the width
		manyShare  = 0.1  // of the links
	)
	shortMs := shortShare * slices.Max(t.x)
	short := lists.Filter(t.nodes[1:], func(node *pb.Drawing_Node) bool { return node.LinkDelayMs <= shortMs })
	return float64(len(short)) > manyShare*float64(len(t.nodes)-1)
}

func (t *treeLayout) name(v int) string { return prose.Shorten(t.nodes[v].Name, MostNameRunes) }

func (t *treeLayout) draw(c draw.Canvas) {
	const perTick = 60
	axis := Axis{Label: "Link delay from the sender (ms)", FromZero: true}
	if t.byHops {
		axis = Axis{Label: "Links from the sender, each with its delay", FromZero: true, Whole: true}
	}
	if t.linkNotes != nil {
		axis.Label = "Links from the sender, each with its loss"
	}
	var across extent
	across.add(slices.Max(t.x))
	p := newPlot("", c.Size().X)
	newScale(&axis, across).apply(&p.X, c.Size().X, perTick)
	p.HideY()
	p.Y.Min = -float64(t.leaves[0]) - 1
	p.Y.Max = 1
	p.Add(t)
	var widest vg.Length
	for v := range t.nodes {
		widest = max(widest, textStyle(nodeSize).Width(t.name(v)))
	}
	p.Draw(draw.Crop(c, textStyle(noteSize).Width(t.name(0))+nameOffset, -widest, 0, 0))
}

func (t *treeLayout) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := make([]vg.Point, len(t.nodes))
	var plain, slowest [][]vg.Point
	for v, node := range t.nodes {
		at[v] = vg.Point{X: toX(t.x[v]), Y: toY(t.y[v])}
		way := []vg.Point{at[node.Parent], {X: at[node.Parent].X, Y: at[v].Y}, at[v]}
		if node.OnSlowestPath {
			slowest = append(slowest, way)
		} else {
			plain = append(plain, way)
		}
	}
	c.StrokeLines(solid(color.Gray{Y: midGrey}, 0.7), plain...)
	c.StrokeLines(slowestPathStyle(), slowest...)
	for v, node := range t.nodes {
		switch {
		case node.IsServer:
			drawServer(c, at[v])
		case t.leaves[v] == 0:
			drawReceiver(c, at[v])
		default:
			drawRouter(c, at[v])
		}
	}
	t.writeNames(&labeller{canvas: c}, at)
}

// writeNames serves the leaves first, then the servers, and the others where room is left.
func (t *treeLayout) writeNames(labels *labeller, at []vg.Point) {
	for v := range t.nodes {
		if t.leaves[v] == 0 {
			labels.write(textStyle(nodeSize), at[v].Add(vg.Point{X: nameOffset}), t.name(v))
		}
	}
	serverStyle := textStyle(noteSize)
	serverStyle.Color = colour(0)
	for v, node := range t.nodes {
		if t.leaves[v] > 0 && node.IsServer {
			writeBeside(labels, serverStyle, at[v], t.name(v))
		}
	}
	plainStyle := textStyle(nodeSize)
	plainStyle.Color = color.Gray{Y: darkGrey}
	for v, node := range t.nodes {
		if t.leaves[v] > 0 && !node.IsServer {
			labels.write(aligned(plainStyle, text.XRight, text.YBottom), at[v].Add(vg.Point{X: -2, Y: 1}), t.name(v))
		}
	}
	onLink := aligned(plainStyle, text.XLeft, text.YBottom)
	for v := 1; v < len(t.linkNotes); v++ {
		labels.write(onLink, t.startOfLink(at, v), t.linkNotes[v])
	}
	if t.byHops && t.linkNotes == nil {
		t.writeDelays(labels, onLink, at)
	}
}

// writeBeside tries each corner of a node.
func writeBeside(labels *labeller, style text.Style, at vg.Point, name string) {
	const rise = 1.5
	for _, corner := range []struct {
		x      text.XAlignment
		y      text.YAlignment
		offset vg.Point
	}{
		{x: text.XRight, y: text.YBottom, offset: vg.Point{X: -nameOffset, Y: rise}},
		{x: text.XRight, y: text.YTop, offset: vg.Point{X: -nameOffset, Y: -rise}},
		{x: text.XLeft, y: text.YBottom, offset: vg.Point{X: nameOffset, Y: rise}},
		{x: text.XLeft, y: text.YTop, offset: vg.Point{X: nameOffset, Y: -rise}},
	} {
		if labels.write(aligned(style, corner.x, corner.y), at.Add(corner.offset), name) {
			return
		}
	}
}

// writeDelays leaves out a leaf's if it is that of the leaf before.
func (t *treeLayout) writeDelays(labels *labeller, style text.Style, at []vg.Point) {
	for v := 1; v < len(t.nodes); v++ {
		node := t.nodes[v]
		before := t.nodes[v-1]
		repeats := t.leaves[v] == 0 && t.leaves[v-1] == 0 &&
			before.Parent == node.Parent && before.LinkDelayMs == node.LinkDelayMs
		if !repeats {
			delay := units.Time(node.LinkDelayMs, timeDigits)
			labels.write(style, t.startOfLink(at, v), delay)
		}
	}
}

func (t *treeLayout) startOfLink(at []vg.Point, v int) vg.Point {
	return vg.Point{X: at[t.nodes[v].Parent].X + nameOffset, Y: at[v].Y + 2}
}
