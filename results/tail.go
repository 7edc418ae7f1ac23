package results

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"pgmsim/internal/base/histogram"
	"pgmsim/internal/chart"
)

// delayCounts count delays in coarse bins from about 1 µs, and those that never ended.
type delayCounts struct {
	counts [bins]float64
	never  float64
}

const (
	bins       = 800
	binOfOneMs = 10 * histogram.CoarsePerDoubling
)

func (h *delayCounts) add(ms, count float64) {
	const slack = 1.00004 // so that a rounded edge stays in its own bin
	bin := histogram.CoarseBin(slack*ms) + binOfOneMs
	h.counts[int(min(max(bin, 0), bins-1))] += count
}

// tail returns the percentage that took at least each time. What never came is in each, and ends it at infinity.
func (h *delayCounts) tail() (points []chart.Point) {
	total := h.never + floats.Sum(h.counts[:])
	left := total
	endsAt := -1
	for bin, count := range h.counts {
		// Between two bins that hold something the share is level, and needs no points.
		if count > 0 || bin == endsAt && left > 0 {
			startMs := histogram.CoarseEdgeMs(float64(bin - binOfOneMs))
			points = append(points, chart.Point{X: startMs, Y: percent * left / total})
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
