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

// Values are for the links that lack their own. All may be left out.
type Values struct {
	DelayMs, Loss, BandwidthBps *Range  // each link draws its own; a loss is from 0 to 1
	MsPerWeight                 float64 // turns a link's weight or length into its delay
	Seed                        uint64  // of the draws, and in a Recipe of the network too
}

func (v Values) check() error {
	perWeight := &Range{Low: v.MsPerWeight, High: v.MsPerWeight}
	if !perWeight.within(0, graph.MaxDelayMs) {
		return badinput.Errorf("topology.delay_per_weight (--delay-per-weight) must be from 0 to 1 hour")
	}
	return checkRanges("", v.DelayMs, v.Loss, v.BandwidthBps)
}

// checkRanges takes what stands before delay, loss and bandwidth in the names of their keys.
func checkRanges(prefix string, delayMs, loss, bandwidthBps *Range) error {
	refuse := func(value, allowed string) error {
		key := prefix + value
		return badinput.Errorf("topology.%s (--%s) must be %s", key, strings.ReplaceAll(key, "_", "-"), allowed)
	}
	switch {
	case !delayMs.within(0, graph.MaxDelayMs):
		return refuse("delay", "from 0 to 1 hour")
	case !loss.within(0, 1):
		return refuse("loss", "from 0 to 1")
	case !bandwidthBps.within(graph.MinBandwidthBps, math.MaxFloat64):
		return refuse("bandwidth", "1kbps or more")
	}
	return nil
}

// Fill returns the graph with more of its values. A delay comes from the file,
// else from a weight, from coordinates, from v, or from estimated coordinates.
func (g *Graph) Fill(v Values) (*Graph, error) {
	if err := v.check(); err != nil {
		return nil, err
	}
	filled := *g.expanded()
	filled.data.Links = slices.Clone(filled.data.Links)
	f := newFiller(&filled, v)
	if err := f.fillAll(); err != nil {
		return nil, err
	}
	filled.hasGuesses = g.hasGuesses || f.fromEstimate > 0
	filled.notes = append(slices.Clip(g.notes), f.notes()...)
	return &filled, nil
}

// The places, in a link's random stream, of the draws for its values.
const (
	delayDraw = iota
	lossDraw
	bandwidthDraw
)

// A valueSource draws one kind of value for the links that lack it.
type valueSource struct {
	name, unit string
	place      uint64
	given      bool
	scale      scale
	drawn      int
}

func (s *valueSource) setRange(r *Range) {
	if r != nil {
		s.given = true
		s.scale = scaleOf(*r)
	}
}

func (s *valueSource) draw(link sim.Stream) float64 {
	s.drawn++
	return s.scale.at(link.At(s.place).Float())
}

// A filler gives values to a graph's links in place, and counts where they came from.
type filler struct {
	graph                  *Graph
	stream                 sim.Stream
	msPerWeight            float64
	delay, loss, bandwidth valueSource
	points                 []graph.Point // estimated when first needed

	links, lossless                            int
	fromWeights, fromCoordinates, fromEstimate int
}

func newFiller(g *Graph, v Values) *filler {
	f := &filler{
		graph:       g,
		stream:      sim.NewStream(v.Seed).Named("link values"),
		msPerWeight: v.MsPerWeight,
		delay:       valueSource{name: "delay", unit: " ms", place: delayDraw},
		loss:        valueSource{name: "loss", place: lossDraw},
		bandwidth:   valueSource{name: "bandwidth", unit: " bit/s", place: bandwidthDraw},
	}
	f.delay.setRange(v.DelayMs)
	f.loss.setRange(v.Loss)
	f.bandwidth.setRange(v.BandwidthBps)
	return f
}

func (f *filler) fillAll() error {
	// The ends of many links are fetched in a loop of their own, where the waits for memory overlap.
	const batchSize = 128
	var from, to [batchSize]graph.Node
	for batch := range slices.Chunk(f.graph.data.Links, batchSize) {
		for i := range batch {
			from[i] = f.graph.data.Nodes[batch[i].From]
			to[i] = f.graph.data.Nodes[batch[i].To]
		}
		for i := range batch {
			l := &batch[i]
			if l.IsLoop() {
				continue
			}
			f.fill(l, &from[i], &to[i])
			if l.DelayMs > graph.MaxDelayMs {
				return badinput.Errorf("a weight of %g gives more than the limit of 1 hour; "+
					"lower topology.delay_per_weight (--delay-per-weight)", l.Weight)
			}
		}
	}
	return nil
}

func (f *filler) fill(l *graph.Link, from, to *graph.Node) {
	var stream sim.Stream
	if f.delay.given || f.loss.given || f.bandwidth.given {
		stream = f.streamBetween(from.ID, to.ID)
	}
	switch {
	case graph.Known(l.DelayMs):
	case f.msPerWeight > 0 && graph.Known(l.Weight):
		l.DelayMs = units.Scale(l.Weight, f.msPerWeight)
		f.fromWeights++
	case from.Placed() && to.Placed():
		l.DelayMs = from.Point().DelayMs(to.Point())
		f.fromCoordinates++
	case f.delay.given:
		l.DelayMs = f.delay.draw(stream)
	default:
		f.estimateDelay(l)
	}
	if f.loss.given && !graph.Known(l.Loss) {
		l.Loss = f.loss.draw(stream)
		l.LossIsFilled = true
	}
	if f.bandwidth.given && !graph.Known(l.BandwidthBps) {
		l.BandwidthBps = f.bandwidth.draw(stream)
	}
	f.links++
	nodeLoss := f.graph.data.NodeLoss
	if !graph.Known(l.Loss) && nodeLoss[l.From] == 0 && nodeLoss[l.To] == 0 {
		f.lossless++
	}
}

// streamBetween goes by the names of both ends, in either order.
func (f *filler) streamBetween(a, b string) sim.Stream {
	if b < a {
		a, b = b, a
	}
	return f.stream.Named(a).Named(b)
}

func (f *filler) estimateDelay(l *graph.Link) {
	if f.points == nil {
		f.points = f.graph.estimatePoints()
	}
	if f.points[l.From] != (graph.Point{}) {
		l.DelayMs = f.points[l.From].DelayMs(f.points[l.To])
		l.DelayIsGuessed = true
		f.fromEstimate++
	}
}

func (f *filler) notes() []string {
	var filled, unused []string
	add := func(count int, what string) {
		if count > 0 {
			filled = append(filled, fmt.Sprintf("%s on %d", what, count))
		}
	}
	add(f.fromWeights, "delay from weights")
	add(f.fromCoordinates, "delay from coordinates")
	add(f.fromEstimate, "delay estimated from neighbours' coordinates")
	for _, s := range []valueSource{f.delay, f.loss, f.bandwidth} {
		add(s.drawn, s.name+" of "+s.scale.describe(s.unit))
		if s.given && s.drawn == 0 {
			unused = append(unused, s.name)
		}
	}
	if f.msPerWeight > 0 && f.fromWeights == 0 {
		unused = append(unused, "delay per weight")
	}
	var notes []string
	if len(filled) > 0 {
		notes = append(notes, fmt.Sprintf("of %d links, filled in %s", f.links, strings.Join(filled, ", ")))
	}
	if len(unused) > 0 {
		notes = append(notes, fmt.Sprintf("no link needed the given %s, as the file's own values come first "+
			"(topology.ignore or --ignore sets them aside)", strings.Join(unused, " or ")))
	}
	if f.lossless > 0 {
		notes = append(notes, fmt.Sprintf("no loss is given for %d links, so they lose nothing "+
			"(set topology.loss or --loss)", f.lossless))
	}
	return notes
}
