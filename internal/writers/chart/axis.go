package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundTicks fall on multiples of 1, 2 or 5.
type roundTicks struct{ whole bool }

func (r roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	const most = 7
	base := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	step := 10 * base
	for _, factor := range []float64{5, 2} {
		if (high-low)/(factor*base) <= most {
			step = factor * base
		}
	}
	if r.whole {
		step = max(step, 1)
	}
	for i := range most + 2 {
		if at := (math.Ceil(low/step) + float64(i)) * step; at <= high {
			ticks = append(ticks, plot.Tick{Value: at, Label: tickLabel(at, high >= 1e5)})
		}
	}
	return ticks
}

func tickLabel(x float64, short bool) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G"} {
		if short && x >= 1000 {
			x, suffix = x/1000, next
		}
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'g', -1, 64) + suffix
}

// WholeTicks keeps an axis of counts from showing fractions.
func WholeTicks(axis *plot.Axis) { axis.Tick.Marker = roundTicks{whole: true} }

// logTicks mark an axis that holds logarithms. plot.LogScale leaves a blank above the panel.
type logTicks struct{}

func (logTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	if high-low < 0.9 {
		ticks = roundTicks{}.Ticks(math.Pow(10, low), math.Pow(10, high))
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		return ticks
	}
	for power := math.Floor(low); power <= high; power += math.Ceil((high - low) / 10) {
		for _, factor := range []float64{1, 2, 5} {
			if at := power + math.Log10(factor); at >= low && at <= high && (factor == 1 || high-low < 2.5) {
				ticks = append(ticks, plot.Tick{Value: at, Label: tickLabel(factor*math.Pow(10, power), high >= 5)})
			}
		}
	}
	return ticks
}

// LogScale makes an axis logarithmic, before any series is added. What is not positive is left out.
func LogScale(axis *plot.Axis) { axis.Tick.Marker = logTicks{} }

func place(axis *plot.Axis, x float64) float64 {
	if axis.Tick.Marker == (logTicks{}) {
		return math.Log10(x)
	}
	return x
}

// SetRange fixes the ends of an axis, once its series are added.
func SetRange(axis *plot.Axis, low, high float64) {
	axis.Min, axis.Max = place(axis, low), place(axis, high)
}

// NameTicks labels the positions 0, 1, 2... of the x axis.
func NameTicks(p *plot.Plot, names []string) {
	var ticks plot.ConstantTicks
	for i, name := range names {
		if i%(len(names)/12+1) == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: Shorten(name, max(72/len(names), 10))})
		}
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(len(names))-0.5
}
