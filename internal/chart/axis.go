package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"pgmsim/internal/base/units"
)

// An Axis is one side of a panel.
type Axis struct {
	Label      string
	Log        bool     // what is not above 0 is left out
	LeastRatio float64  // of the ends of a logarithmic axis, so that it does not blow up a trifle
	Whole      bool     // it counts, and shows no fractions
	FromZero   bool     // unless it is logarithmic
	Signed     bool     // its values may be negative, so an interval may cross 0
	Names      []string // of the positions 0, 1, 2...
	Infinity   string   // the tick at the far end, if a value is infinite
	Shared     string   // the axes of a figure that have the same text here have one range, and need one scale
}

// place gives a value's position. A logarithmic axis holds logarithms, as plot.LogScale leaves a blank above the panel.
func (a *Axis) place(x float64) float64 {
	if a.Log {
		return math.Log10(x)
	}
	return x
}

// intervalFoot is the lower end of a point's interval.
func (a *Axis) intervalFoot(p Point) float64 {
	if a.Signed {
		return p.Y - p.Spread
	}
	return max(p.Y-p.Spread, min(p.Y, 0))
}

// An extent is the positions that an axis has to show.
type extent struct {
	low, high   float64
	isSet       bool
	hasInfinity bool
	headroom    float64 // as a share of the range, for notes above the highest value
}

func (e *extent) add(position float64) {
	switch {
	case math.IsInf(position, 1):
		e.hasInfinity = true
	case !units.IsFinite(position):
	case e.isSet:
		e.low = min(e.low, position)
		e.high = max(e.high, position)
	default:
		e.low = position
		e.high = position
		e.isSet = true
	}
}

// A scale is an axis with its range.
type scale struct {
	*Axis
	low, high  float64 // the ends
	lastTick   float64 // no number is marked beyond this
	infinityAt float64 // NaN if no value is infinite
}

func newScale(a *Axis, e extent) scale {
	const ( // shares of the range
		padding     = 0.04
		infinityGap = 0.12
	)
	s := scale{Axis: a, infinityAt: math.NaN()}
	if a.Names != nil {
		s.low = -0.5
		s.high = float64(len(a.Names)) - 0.5
		return s
	}
	startsAtZero := a.FromZero && !a.Log && e.low >= 0
	if startsAtZero {
		e.add(0)
	}
	if a.Log && a.LeastRatio > 0 {
		lacking := max(math.Log10(a.LeastRatio)-(e.high-e.low), 0)
		e.low -= lacking / 2
		e.high += lacking / 2
	}
	span := e.high - e.low
	if span <= 1e-9*math.Abs(e.high) { // a single value
		span = max(math.Abs(e.high), 1)
		e.high += span / 2
		if !startsAtZero {
			e.low -= span / 2
		}
	}
	s.low = e.low - padding*span
	if startsAtZero {
		s.low = 0
	}
	s.lastTick = e.high + padding*span
	if e.hasInfinity {
		e.high += infinityGap * span
		s.infinityAt = e.high
	}
	s.high = e.high + (padding+e.headroom)*span
	if !e.hasInfinity {
		s.lastTick = s.high
	}
	return s
}

// at is not finite for a value that has no place.
func (s scale) at(x float64) float64 {
	if math.IsInf(x, 1) {
		return s.infinityAt
	}
	return s.place(x)
}

// apply sets up gonum's axis, for a length and the room that a label needs along it.
func (s scale) apply(axis *plot.Axis, length, perTick vg.Length) {
	const leastTicks, mostTicks = 5, 8
	most := min(max(int(length/perTick), leastTicks), mostTicks)
	ticks := roundTicks(s.low, s.lastTick, most, s.Whole)
	if s.Log {
		ticks = logTicks(s.low, s.lastTick, most)
	}
	if units.IsFinite(s.infinityAt) {
		const closest = 0.8 // of the room for a label
		room := closest * (s.high - s.low) * float64(perTick/length)
		ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return s.infinityAt-t.Value < room })
		ticks = append(ticks, plot.Tick{Value: s.infinityAt, Label: s.Infinity})
	}
	axis.Min = s.low
	axis.Max = s.high
	axis.Padding = 0
	axis.Tick.Length = 4
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	axis.Tick.Label.Font = sans(tickSize)
	axis.Label.TextStyle.Font = sans(labelSize)
	axis.Label.Padding = 3
	axis.Label.Text = wrap(s.Label, axis.Label.TextStyle, length, mostTitleLines)
}

// An axis that reaches this far has labels such as 20k.
const shortLabelsFrom = 1e5

// roundTicks fall on multiples of 1, 2 or 5.
func roundTicks(low, high float64, most int, whole bool) (ticks []plot.Tick) {
	base := math.Pow(10, math.Floor(math.Log10((high-low)/float64(most))))
	step := 10 * base
	for _, factor := range []float64{5, 2} {
		if (high-low)/(factor*base) <= float64(most) {
			step = factor * base
		}
	}
	if whole {
		step = max(step, 1)
	}
	for i := range most + 2 {
		at := (math.Ceil(low/step) + float64(i)) * step
		if at <= high {
			ticks = append(ticks, plot.Tick{Value: at, Label: tickLabel(at, high >= shortLabelsFrom)})
		}
	}
	return ticks
}

func tickLabel(x float64, short bool) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G"} {
		if short && x >= 1000 {
			x /= 1000
			suffix = next
		}
	}
	const digits = 10 // rounding to these takes out the noise of the steps
	x = units.Digits(x, digits)
	const leastInFull, mostInFull = 1e-7, 1e7
	switch {
	case x == 0:
		return "0"
	case math.Abs(x) < leastInFull || math.Abs(x) > mostInFull:
		return strconv.FormatFloat(x, 'g', -1, 64) + suffix
	}
	return units.Format(x) + suffix
}

func logTicks(low, high float64, most int) (ticks []plot.Tick) {
	const leastDecades = 0.9 // below this, round numbers serve better
	decades := high - low
	if decades < leastDecades {
		ticks = roundTicks(math.Pow(10, low), math.Pow(10, high), most, false)
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		return ticks
	}
	factors := []float64{1, 2, 5}
	if decades*float64(len(factors)) > float64(most+1) {
		factors = factors[:1]
	}
	for power := math.Floor(low); power <= high; power += math.Ceil(decades / float64(most+1)) {
		for _, factor := range factors {
			at := power + math.Log10(factor)
			if at >= low && at <= high {
				label := tickLabel(factor*math.Pow(10, power), high >= math.Log10(shortLabelsFrom))
				ticks = append(ticks, plot.Tick{Value: at, Label: label})
			}
		}
	}
	return ticks
}
