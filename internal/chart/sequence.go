package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// The measures of a time-sequence diagram, in points.
const (
	clockWidth   = 52  // for the times at the left
	remarksWidth = 150 // at the right of the receiver
	headHeight   = 32
	footHeight   = 12
	leastStep    = 3 // between two instants
	mostStep     = 36
	mostTimeline = 1100
	timerWidth   = 5
	stubLength   = 16
)

// A sequence is a story, laid out.
type sequence struct {
	*pb.Story
	columns  int
	instants []int64     // in order
	depths   []vg.Length // of each instant, below the first
	timers   []timer
}

// Story draws a time-sequence diagram: a line for each node, with time running down. The story's names are those from
// the sender to the receiver, each with its role on a second line, and last an empty one for all other branches.
// It must have events.
func Story(story *pb.Story) *Figure {
	s := &sequence{Story: story, columns: len(story.NodeNames) - 1}
	for column := range s.columns {
		s.timers = append(s.timers, timersAt(uint32(column), story)...)
	}
	s.layOutTime()
	note := "Time runs down from the first sending, and long waits are drawn short. " +
		"A wait that runs out includes the next back-off. A short arrow comes from another branch."
	isParity := func(e *pb.Story_Event) bool { return e.Packet == packetParity || e.Packet == PacketProactive }
	if slices.ContainsFunc(story.Events, isParity) {
		note += " With parity on demand, the first back-off includes the wait for the end of the packet's group."
	}
	if story.EventsLeftOut > 0 {
		note += fmt.Sprintf(" %d events are left out.", story.EventsLeftOut)
	}
	return &Figure{
		Title:       s.title(),
		PanelHeight: headHeight + s.depths[len(s.depths)-1] + footHeight,
		Notes:       []string{note},
		drawing:     s.draw,
		keys:        s.keys(),
	}
}

func (s *sequence) title() string {
	receiver, _, _ := strings.Cut(s.NodeNames[s.columns-1], "\n")
	if e, ok := lists.Find(s.Events, func(e *pb.Story_Event) bool { return actionOf(e) == pgm.Delivered }); ok {
		return fmt.Sprintf("Packet %d reaches %s after %s", s.Seq, receiver, s.since(e.AtNs))
	}
	givesUp := func(e *pb.Story_Event) bool { return actionOf(e) == pgm.GaveUp && int(e.Node) == s.columns-1 }
	if e, ok := lists.Find(s.Events, givesUp); ok {
		return fmt.Sprintf("Packet %d is given up by %s after %s", s.Seq, receiver, s.since(e.AtNs))
	}
	if slices.ContainsFunc(s.Events, func(e *pb.Story_Event) bool { return actionOf(e) == pgm.Left }) {
		return fmt.Sprintf("Packet %d has not reached %s when it leaves", s.Seq, receiver)
	}
	return fmt.Sprintf("Packet %d never reaches %s", s.Seq, receiver)
}

func spellTime(ns int64) string { return units.Time(sim.Time(ns).Ms(), timeDigits) }

func (s *sequence) since(ns int64) string { return spellTime(ns - s.instants[0]) }

// layOutTime draws the time between two instants by its square root, so that 20 µs and 5 s can both be seen.
func (s *sequence) layOutTime() {
	for _, e := range s.Events {
		s.instants = append(s.instants, e.AtNs)
		if actionOf(e) == pgm.Sent {
			s.instants = append(s.instants, e.ArrivalNs)
		}
	}
	slices.Sort(s.instants)
	s.instants = slices.Compact(s.instants)
	const share = 0.25 // of the whole time: a gap this long gets the longest step
	longGap := share * float64(s.instants[len(s.instants)-1]-s.instants[0])
	const leastTimeline = 150 // so that a story of few instants has room for its words
	step := max(leastStep, min(leastTimeline/vg.Length(len(s.instants)), mostStep))
	s.depths = make([]vg.Length, len(s.instants))
	for i := 1; i < len(s.instants); i++ {
		size := min(math.Sqrt(float64(s.instants[i]-s.instants[i-1])/longGap), 1)
		s.depths[i] = s.depths[i-1] + step + vg.Length(size)*mostStep
	}
	squeeze := min(mostTimeline/max(s.depths[len(s.depths)-1], 1), 1)
	for i := range s.depths {
		s.depths[i] *= squeeze
	}
}

func packetStyle(packet string) draw.LineStyle {
	const thin, thick = 0.9, 1.8
	switch packet {
	case packetODATA:
		return solid(color.Black, thin)
	case packetRDATA:
		return solid(colour(0), thick)
	case packetNAK:
		return lineStyle(1)
	case packetNCF:
		return lineStyle(2)
	case packetParity:
		return solid(colour(5), thick)
	case PacketProactive:
		return lineStyle(6)
	}
	return lineStyle(3)
}

func drawLoss(c draw.Canvas, ink color.Color, at vg.Point) {
	const radius = 3.6
	cross().draw(c, ink, at, radius)
}

func drawTimer(c draw.Canvas, r vg.Rectangle) {
	c.SetColor(color.Gray{Y: lightGrey})
	c.Fill(r.Path())
	c.SetLineStyle(solid(color.Gray{Y: darkGrey}, 0.5))
	c.Stroke(r.Path())
}

func (s *sequence) keys() []key {
	meanings := map[string]string{
		packetODATA: "ODATA: the original", packetRDATA: "RDATA: a repair",
		packetNAK: "NAK: a request", packetNCF: "NCF: its confirmation", packetNNAK: "NNAK: news of a repair",
		packetParity: "PARITY: a repair for the group", PacketProactive: "PARITY: sent unasked",
	}
	var keys []key
	packets := lists.Map(s.Events, (*pb.Story_Event).GetPacket)
	for _, packet := range lists.Distinct(packets) {
		if packet != "" {
			swatch := func(c draw.Canvas) { strokeAcross(c, packetStyle(packet)) }
			keys = append(keys, key{name: cmp.Or(meanings[packet], packet), swatch: swatch})
		}
	}
	return append(keys,
		key{name: "lost", swatch: func(c draw.Canvas) { drawLoss(c, color.Black, c.Center()) }},
		key{name: "timer", swatch: func(c draw.Canvas) { drawTimer(c, c.Rectangle) }},
	)
}
