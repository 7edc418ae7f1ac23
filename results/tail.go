package results

import (
	"math"

	"pgmsim/internal/chart"
)

// A histogram counts delays in bins that grow by 4.4% from about 1 µs, and those that never ended.
type histogram struct {
	counts [bins]float64
	never  float64
}

const (
	bins            = 800
	binsPerDoubling = 16 // as in a record's AppDelays
	binOfOneMs      = 10 * binsPerDoubling
)

func binStartMs(bin int) float64 { return math.Exp2(float64(bin-binOfOneMs) / binsPerDoubling) }

func (h *histogram) add(ms, count float64) {
	const slack = 1e-3 // of a bin, so that a rounded edge stays in its own
	bin := math.Floor(binsPerDoubling*math.Log2(ms)+slack) + binOfOneMs
	h.counts[int(min(max(bin, 0), bins-1))] += count
}

func (h *histogram) total() float64 {
	total := h.never
	for _, count := range h.counts {
		total += count
	}
	return total
}

// tail returns the percentage that took at least each time. What never came is in each, and ends it at infinity.
func (h *histogram) tail() (points []chart.Point) {
	total := h.total()
	left := total
	endsAt := -1
	for bin, count := range h.counts {
		// Between two bins that hold something the share is level, and needs no points.
		if count > 0 || bin == endsAt && left > 0 {
			points = append(points, chart.Point{X: binStartMs(bin), Y: percent * left / total})
		}
		if count > 0 {
			endsAt = bin + 1
		}
		left -= count
	}
	if h.never > 0 {
		points = append(points, chart.Point{X: math.Inf(1), Y: percent * h.never / total})
	}
	return points
}
