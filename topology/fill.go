package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
	"pgmsim/topology/internal/graph"
)

// A Range is drawn from uniformly. Equal ends give one value.
type Range struct{ Low, High float64 }

// draw keeps five digits of the range's width, so that files stay readable.
func (r Range) draw(u float64) float64 {
	if r.Low == r.High {
		return r.Low
	}
	steps := math.Pow10(4 - int(math.Floor(math.Log10(r.High-r.Low))))
	value := r.Low + float64(u*(r.High-r.Low))
	if rounded := math.Round(value*steps) / steps; rounded >= r.Low && rounded <= r.High {
		return rounded
	}
	return value
}

func (r Range) describe(unit string) string {
	if r.Low == r.High {
		return units.Format(r.Low) + unit
	}
	return units.Format(r.Low) + ".." + units.Format(r.High) + unit
}

// Values are for the links that lack their own. All may be left out.
type Values struct {
	DelayMs, Loss, BandwidthBps *Range
	MsPerWeight                 float64 // turns a link's weight or length into its delay
	Seed                        uint64
}

func (v Values) check() error {
	for _, c := range []struct {
		given     *Range
		low, high float64
		want      string
	}{
		{v.DelayMs, 0, graph.MaxDelayMs, "topology.delay (--delay) must be from 0 to 1 hour"},
		{&Range{v.MsPerWeight, v.MsPerWeight}, 0, graph.MaxDelayMs, "topology.delay_per_weight (--delay-per-weight) must be from 0 to 1 hour"},
		{v.Loss, 0, 1, "topology.loss (--loss) must be from 0 to 1"},
		{v.BandwidthBps, graph.MinBandwidthBps, math.MaxFloat64, "topology.bandwidth (--bandwidth) must be 1kbps or more"},
	} {
		if r := c.given; r != nil && !(c.low <= r.Low && r.Low <= r.High && r.High <= c.high) {
			return badinput.Errorf("%s", c.want)
		}
	}
	return nil
}

// A filler gives values to links, and counts where they came from.
type filler struct {
	Values
	graph  *Graph
	stream sim.Stream
	points []graph.Point
	count  struct{ scaled, measured, drawn, estimated, loss, bandwidth int }
}

// Fill returns the graph with more of its values. A delay comes from the file,
// else from a weight, from coordinates, from v, or from estimated coordinates.
func (g *Graph) Fill(v Values) (*Graph, error) {
	if err := v.check(); err != nil {
		return nil, err
	}
	filled := *g
	filled.data.Links = slices.Clone(g.data.Links)
	f := filler{Values: v, graph: g, stream: sim.NewStream(v.Seed).Named("link values")}
	total, lossless := 0, 0
	for i := range filled.data.Links {
		l := &filled.data.Links[i]
		if l.IsLoop() {
			continue
		}
		f.fill(l)
		if l.DelayMs > graph.MaxDelayMs {
			return nil, badinput.Errorf("a weight of %g gives more than the limit of 1 hour; lower topology.delay_per_weight (--delay-per-weight)", l.Weight)
		}
		if total++; !graph.Known(l.Loss) {
			lossless++
		}
	}
	filled.notes = append(slices.Clip(g.notes), f.notes(total, lossless)...)
	return &filled, nil
}

func (f *filler) fill(l *graph.Link) {
	from, to := &f.graph.data.Nodes[l.From], &f.graph.data.Nodes[l.To]
	// A draw goes by the names of both ends, in either order.
	draw := func(r *Range, which uint64, count *int) float64 {
		*count++
		return r.draw(f.stream.Named(min(from.ID, to.ID)).Named(max(from.ID, to.ID)).At(which).Float())
	}
	switch {
	case graph.Known(l.DelayMs):
	case f.MsPerWeight > 0 && graph.Known(l.Weight):
		l.DelayMs = units.Scale(l.Weight, f.MsPerWeight)
		f.count.scaled++
	case from.Placed() && to.Placed():
		l.DelayMs = from.Point().DelayMs(to.Point())
		f.count.measured++
	case f.DelayMs != nil:
		l.DelayMs = draw(f.DelayMs, 0, &f.count.drawn)
	default:
		if f.points == nil {
			f.points = f.graph.estimatePoints()
		}
		if f.points[l.From] != (graph.Point{}) {
			l.DelayMs = f.points[l.From].DelayMs(f.points[l.To])
			f.count.estimated++
		}
	}
	if f.Loss != nil && !graph.Known(l.Loss) {
		l.Loss = draw(f.Loss, 1, &f.count.loss)
	}
	if f.BandwidthBps != nil && !graph.Known(l.BandwidthBps) {
		l.BandwidthBps = draw(f.BandwidthBps, 2, &f.count.bandwidth)
	}
}

func (f *filler) notes(total, lossless int) (notes []string) {
	var filled, unused []string
	add := func(count int, what string) {
		if count > 0 {
			filled = append(filled, fmt.Sprintf("%s on %d", what, count))
		}
	}
	given := func(r *Range, count int, name, unit string) {
		if r == nil {
			return
		}
		add(count, name+" of "+r.describe(unit))
		if count == 0 {
			unused = append(unused, name)
		}
	}
	add(f.count.scaled, "delay from weights")
	add(f.count.measured, "delay from coordinates")
	add(f.count.estimated, "delay estimated from neighbours' coordinates")
	given(f.DelayMs, f.count.drawn, "delay", " ms")
	given(f.Loss, f.count.loss, "loss", "")
	given(f.BandwidthBps, f.count.bandwidth, "bandwidth", " bit/s")
	if f.MsPerWeight > 0 && f.count.scaled == 0 {
		unused = append(unused, "delay per weight")
	}
	if len(filled) > 0 {
		notes = append(notes, fmt.Sprintf("of %d links, filled in %s", total, strings.Join(filled, ", ")))
	}
	if len(unused) > 0 {
		notes = append(notes, "no link needed the given "+strings.Join(unused, " or ")+", as the file's own values come first (topology.ignore or --ignore sets them aside)")
	}
	if lossless > 0 {
		notes = append(notes, fmt.Sprintf("no loss is given for %d links, so they lose nothing (set topology.loss or --loss)", lossless))
	}
	return notes
}

// estimatePoints puts each node without coordinates amid its neighbours. A node
// in a part with no coordinates at all stays at the zero Point.
func (g *Graph) estimatePoints() []graph.Point {
	points, seen := make([]graph.Point, len(g.data.Nodes)), make([]bool, len(g.data.Nodes))
	var queue []int32
	for v, n := range g.data.Nodes {
		if n.Placed() {
			points[v], seen[v], queue = n.Point(), true, append(queue, int32(v))
		}
	}
	if !slices.ContainsFunc(queue, func(v int32) bool { return points[v] != points[queue[0]] }) {
		return make([]graph.Point, len(points)) // one place alone gives no distance
	}
	placed, around := len(queue), g.adjacency(true)
	for i := 0; i < len(queue); i++ {
		for _, a := range around.of(queue[i]) {
			if !seen[a.to] {
				seen[a.to], queue = true, append(queue, a.to)
			}
		}
	}
	const rounds = 30 // enough to spread a chain of junctions along its line
	for range rounds {
		for _, v := range queue[placed:] {
			var sum graph.Point
			for _, a := range around.of(v) {
				sum = sum.Plus(points[a.to])
			}
			points[v] = sum.Unit()
		}
	}
	return points
}
