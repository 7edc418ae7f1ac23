package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
)

// A sheet is a sequence on its canvas.
type sheet struct {
	*sequence
	draw.Canvas
	spacing vg.Length // between columns
	labels  *labeller
}

func (s sheet) at(column uint32, ns int64) vg.Point {
	i, _ := slices.BinarySearch(s.instants, ns)
	return vg.Point{
		X: s.Min.X + clockWidth + stubLength + vg.Length(column)*s.spacing,
		Y: s.Max.Y - headHeight - s.depths[i],
	}
}

func (s *sequence) draw(c draw.Canvas) {
	spacing := (c.Size().X - clockWidth - stubLength - remarksWidth) / vg.Length(s.columns-1)
	page := sheet{sequence: s, Canvas: c, spacing: spacing, labels: &labeller{canvas: c}}
	page.drawClock()
	page.drawColumns()
	for _, t := range s.timers {
		half := vg.Point{X: timerWidth / 2.0}
		drawTimer(c, vg.Rectangle{Min: page.at(t.node, t.toNs).Sub(half), Max: page.at(t.node, t.fromNs).Add(half)})
	}
	for _, e := range s.Events {
		if e.Packet != "" {
			page.drawPacket(e)
		}
	}
	page.writeRemarks()
}

// drawClock gives the times of the instants at which a node starts something, as far as there is room.
func (s sheet) drawClock() {
	style := aligned(noteStyle(), text.XRight, text.YCenter)
	moments := []int64{s.instants[0], s.instants[len(s.instants)-1]}
	for _, t := range s.timers {
		moments = append(moments, t.fromNs, t.toNs)
	}
	written := map[string]bool{}
	for _, ns := range append(moments, s.instants...) {
		at := vg.Point{X: s.Min.X + clockWidth - nameOffset, Y: s.at(0, ns).Y}
		if !written[s.since(ns)] && s.labels.write(style, at, s.since(ns)) {
			written[s.since(ns)] = true
			end := s.at(uint32(s.columns-1), ns)
			s.StrokeLine2(solid(color.Gray{Y: lightGrey}, 0.3), at.X+nameOffset, at.Y, end.X, end.Y)
		}
	}
}

func (s sheet) drawColumns() {
	const widest = 110
	style := aligned(textStyle(tickSize), text.XCenter, text.YTop)
	for column := range uint32(s.columns) {
		top := s.at(column, s.instants[0]).Add(vg.Point{Y: nameOffset})
		s.StrokeLine2(solid(color.Gray{Y: midGrey}, 0.8), top.X, top.Y, top.X, s.Min.Y+nameOffset)
		lines := strings.Split(s.NodeNames[column], "\n")
		for i, line := range lines {
			lines[i] = clip(line, style, min(s.spacing-2, widest))
		}
		s.FillText(style, vg.Point{X: top.X, Y: s.Max.Y}, strings.Join(lines, "\n"))
	}
}

func (s sheet) drawPacket(e *pb.Story_Event) {
	style := packetStyle(e.Packet)
	from := s.at(e.Node, e.AtNs)
	if e.Action == actionSent {
		to := s.at(e.To, e.ArrivalNs)
		if int(e.Node) == s.columns {
			from = to.Add(vg.Point{X: -stubLength, Y: stubLength / 4.0})
		}
		s.drawArrow(style, from, to)
		return
	}
	const (
		lostAt = 0.5 // of the way to the next column
		fall   = 4   // in points
	)
	way := s.at(e.To, e.AtNs).Sub(from).Scale(lostAt)
	end := from.Add(way).Add(vg.Point{Y: -fall})
	s.StrokeLines(style, []vg.Point{from, end})
	drawLoss(s.Canvas, style.Color, end)
	words := e.Packet + " lost"
	if e.Action == actionOverflowed {
		words += " at a full queue"
	}
	s.labels.write(aligned(textStyle(nodeSize), text.XCenter, text.YTop), end.Add(vg.Point{Y: -fall}), words)
}

func (s sheet) drawArrow(style draw.LineStyle, from, to vg.Point) {
	const headLength, headHalfWidth = 6, 2.2
	way := to.Sub(from)
	along := way.Scale(1 / vg.Length(math.Hypot(float64(way.X), float64(way.Y))))
	across := vg.Point{X: -along.Y, Y: along.X}.Scale(headHalfWidth)
	neck := to.Sub(along.Scale(headLength))
	s.StrokeLines(style, []vg.Point{from, neck})
	s.FillPolygon(style.Color, []vg.Point{to, neck.Add(across), neck.Sub(across)})
}

// writeRemarks says what the nodes do, and how long they wait. The longest waits get their place first.
func (s sheet) writeRemarks() {
	words := map[string]string{
		actionMissed: "notices the loss", actionGaveUp: "gives up", "suppressed": "NAK suppressed",
		"eliminated": "NAK not passed on", "discarded": "discarded", actionRebuilt: "rebuilt from parity",
		"fell_back": "gives up its repairer", ActionRedirected: "NAK sent to a repairer",
	}
	const mostRepeats = 2 // of one remark at one node; the dots say the rest
	repeats := map[string]int{}
	for _, e := range s.Events {
		if e.Packet != "" {
			continue
		}
		at := s.at(e.Node, e.AtNs)
		disc().draw(s.Canvas, color.Black, at, dotRadius)
		which := fmt.Sprint(e.Node, e.Action)
		repeats[which]++
		if repeats[which] <= mostRepeats {
			s.remark(textStyle(noteSize), at, cmp.Or(words[e.Action], strings.ReplaceAll(e.Action, "_", " ")))
		}
	}
	timers := slices.Clone(s.timers)
	slices.SortStableFunc(timers, func(a, b timer) int { return cmp.Compare(b.toNs-b.fromNs, a.toNs-a.fromNs) })
	for _, t := range timers {
		middle := s.at(t.node, t.fromNs).Add(s.at(t.node, t.toNs)).Scale(0.5)
		s.remark(noteStyle(), middle, t.name+" "+units.Time(float64(t.toNs-t.fromNs)/nsPerMs, timeDigits))
	}
}

// remark writes at the right of a place, or further out if another remark is there.
func (s sheet) remark(style text.Style, at vg.Point, words string) {
	const further = 68
	at.X += nameOffset + 1
	if !s.labels.writeOnWhite(style, at, words) {
		s.labels.writeOnWhite(style, at.Add(vg.Point{X: further}), words)
	}
}
