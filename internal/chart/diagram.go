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

	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A diagram is a sequence on its canvas.
type diagram struct {
	*sequence
	draw.Canvas
	spacing vg.Length // between columns
	labels  *labeller
}

func (d diagram) at(column uint32, ns int64) vg.Point {
	i, _ := slices.BinarySearch(d.instants, ns)
	return vg.Point{
		X: d.Min.X + clockWidth + stubLength + vg.Length(column)*d.spacing,
		Y: d.Max.Y - headHeight - d.depths[i],
	}
}

func (s *sequence) draw(c draw.Canvas) {
	spacing := (c.Size().X - clockWidth - stubLength - remarksWidth) / vg.Length(s.columns-1)
	d := diagram{sequence: s, Canvas: c, spacing: spacing, labels: &labeller{canvas: c}}
	d.drawClock()
	d.drawColumns()
	for _, t := range s.timers {
		half := vg.Point{X: timerWidth / 2.0}
		drawTimer(c, vg.Rectangle{Min: d.at(t.node, t.toNs).Sub(half), Max: d.at(t.node, t.fromNs).Add(half)})
	}
	for _, e := range s.Events {
		if e.Packet != "" {
			d.drawPacket(e)
		}
	}
	d.writeRemarks()
}

// drawClock gives the times of the instants at which a node starts something, as far as there is room.
func (d diagram) drawClock() {
	style := aligned(noteStyle(), text.XRight, text.YCenter)
	moments := []int64{d.instants[0], d.instants[len(d.instants)-1]}
	for _, t := range d.timers {
		moments = append(moments, t.fromNs, t.toNs)
	}
	written := map[string]bool{}
	for _, ns := range append(moments, d.instants...) {
		at := vg.Point{X: d.Min.X + clockWidth - nameOffset, Y: d.at(0, ns).Y}
		if !written[d.since(ns)] && d.labels.write(style, at, d.since(ns)) {
			written[d.since(ns)] = true
			end := d.at(uint32(d.columns-1), ns)
			d.StrokeLine2(solid(color.Gray{Y: lightGrey}, 0.3), at.X+nameOffset, at.Y, end.X, end.Y)
		}
	}
}

func (d diagram) drawColumns() {
	const widest = 110
	style := aligned(textStyle(tickSize), text.XCenter, text.YTop)
	for column := range uint32(d.columns) {
		top := d.at(column, d.instants[0]).Add(vg.Point{Y: nameOffset})
		d.StrokeLine2(solid(color.Gray{Y: midGrey}, 0.8), top.X, top.Y, top.X, d.Min.Y+nameOffset)
		lines := strings.Split(d.NodeNames[column], "\n")
		for i, line := range lines {
			lines[i] = clip(line, style, min(d.spacing-2, widest))
		}
		d.FillText(style, vg.Point{X: top.X, Y: d.Max.Y}, strings.Join(lines, "\n"))
	}
}

func (d diagram) drawPacket(e *pb.Story_Event) {
	style := packetStyle(e.Packet)
	from := d.at(e.Node, e.AtNs)
	if actionOf(e) == pgm.Sent {
		to := d.at(e.To, e.ArrivalNs)
		if int(e.Node) == d.columns {
			from = to.Add(vg.Point{X: -stubLength, Y: stubLength / 4.0})
		}
		d.drawArrow(style, from, to)
		return
	}
	const (
		lostAt = 0.5 // of the way to the next column
		fall   = 4   // in points
	)
	way := d.at(e.To, e.AtNs).Sub(from).Scale(lostAt)
	end := from.Add(way).Add(vg.Point{Y: -fall})
	d.StrokeLines(style, []vg.Point{from, end})
	drawLoss(d.Canvas, style.Color, end)
	words := e.Packet + " lost"
	if actionOf(e) == pgm.Overflowed {
		words += " at a full queue"
	}
	d.labels.write(aligned(textStyle(nodeSize), text.XCenter, text.YTop), end.Add(vg.Point{Y: -fall}), words)
}

func (d diagram) drawArrow(style draw.LineStyle, from, to vg.Point) {
	const headLength, headHalfWidth = 6, 2.2
	way := to.Sub(from)
	along := way.Scale(1 / vg.Length(math.Hypot(float64(way.X), float64(way.Y))))
	across := vg.Point{X: -along.Y, Y: along.X}.Scale(headHalfWidth)
	neck := to.Sub(along.Scale(headLength))
	d.StrokeLines(style, []vg.Point{from, neck})
	d.FillPolygon(style.Color, []vg.Point{to, neck.Add(across), neck.Sub(across)})
}

// writeRemarks says what the nodes do, and how long they wait. The longest waits get their place first.
func (d diagram) writeRemarks() {
	words := map[pgm.Action]string{
		pgm.Missed: "notices the loss", pgm.GaveUp: "gives up", pgm.Suppressed: "NAK suppressed",
		pgm.Eliminated: "NAK not passed on", pgm.Rebuilt: "rebuilt from parity",
		pgm.FellBack: "gives up its repairer", ActionRedirected: "NAK sent to a repairer",
	}
	const mostRepeats = 2 // of one remark at one node; the dots say the rest
	repeats := map[string]int{}
	for _, e := range d.Events {
		if e.Packet != "" {
			continue
		}
		at := d.at(e.Node, e.AtNs)
		disc().draw(d.Canvas, color.Black, at, dotRadius)
		which := fmt.Sprint(e.Node, e.Action)
		repeats[which]++
		if repeats[which] <= mostRepeats {
			d.remark(textStyle(noteSize), at, cmp.Or(words[actionOf(e)], strings.ReplaceAll(e.Action, "_", " ")))
		}
	}
	timers := slices.Clone(d.timers)
	slices.SortStableFunc(timers, func(a, b timer) int { return cmp.Compare(b.toNs-b.fromNs, a.toNs-a.fromNs) })
	for _, t := range timers {
		middle := d.at(t.node, t.fromNs).Add(d.at(t.node, t.toNs)).Scale(0.5)
		d.remark(noteStyle(), middle, t.name+" "+spellTime(t.toNs-t.fromNs))
	}
}

// remark writes at the right of a place, or further out if another remark is there.
func (d diagram) remark(style text.Style, at vg.Point, words string) {
	const further = 68
	at.X += nameOffset + 1
	if !d.labels.writeOnWhite(style, at, words) {
		d.labels.writeOnWhite(style, at.Add(vg.Point{X: further}), words)
	}
}
