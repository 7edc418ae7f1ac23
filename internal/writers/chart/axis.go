package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// An axis that reaches this far has labels such as 20k.
const (
	shortLabelsPower = 5
	shortLabelsFrom  = 1e5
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
	const decimals = 9 // rounding to these takes out the noise of the steps
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', decimals, 64), 64)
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
	const (
		leastDecades   = 0.9 // below this, round numbers serve better
		crowdedDecades = 2.5 // from here on, only powers of ten get a tick
		mostPowers     = 10
	)
	decades := high - low
	if decades < leastDecades {
		ticks = roundTicks{}.Ticks(math.Pow(10, low), math.Pow(10, high))
		for i := range ticks {
			ticks[i].Value = math.Log10(ticks[i].Value)
		}
		return ticks
	}
	factors := []float64{1}
	if decades < crowdedDecades {
		factors = []float64{1, 2, 5}
	}
	for power := math.Floor(low); power <= high; power += math.Ceil(decades / mostPowers) {
		for _, factor := range factors {
			at := power + math.Log10(factor)
			if at >= low && at <= high {
				label := tickLabel(factor*math.Pow(10, power), high >= shortLabelsPower)
				ticks = append(ticks, plot.Tick{Value: at, Label: label})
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
	axis.Min = place(axis, low)
	axis.Max = place(axis, high)
}

// NameTicks labels the positions 0, 1, 2... of the x axis.
func NameTicks(p *plot.Plot, names []string) {
	const mostLabels, runesAcross, leastRunes = 12, 72, 10
	step := len(names)/mostLabels + 1
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += step {
		label := Shorten(names[i], max(runesAcross/len(names), leastRunes))
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
	}
	p.X.Tick.Marker = ticks
	p.X.Min = -0.5
	p.X.Max = float64(len(names)) - 0.5
}
