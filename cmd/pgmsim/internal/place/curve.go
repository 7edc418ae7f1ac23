package place

import (
	"math"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record"
	"pgmsim/placement"
)

// A CurvePoint lacks its figures where the expected delay overflows.
type CurvePoint struct {
	Servers    int
	Method     placement.Method
	MakespanMs *float64
	GapPct     *float64 // above the optimum
	*Predicted          // only under method predicted
}

// Curve has a row for each number of servers up to the most, and in it a point for each method, the optimum first.
func (p *Problem) Curve(mostServers int) ([][]CurvePoint, error) {
	methods := []placement.Method{
		placement.Optimal, placement.LongPath, placement.MaxDelay, placement.MaxDegree, placement.Random,
	}
	r := p.Request
	r.Servers = mostServers
	curveBy := func(method placement.Method) ([]placement.Point, error) { return p.Model.Curve(r.By(method)) }
	curves, err := lists.TryMap(methods, curveBy)
	if err != nil {
		return nil, err
	}
	optimum := curves[0]
	rows := make([][]CurvePoint, len(optimum))
	for m, curve := range curves {
		for i, at := range curve {
			rows[i] = append(rows[i], CurvePoint{
				Servers:    at.Servers,
				Method:     methods[m],
				MakespanMs: record.Number(at.MakespanMs),
				GapPct:     record.Number(gapPct(at.MakespanMs, optimum[i].MakespanMs)),
			})
		}
	}
	return rows, nil
}

func gapPct(ms, optimumMs float64) float64 {
	const (
		stepsPerPct = 1e6    // rounding to these takes out the noise of two orders of one sum
		leastMs     = 1e-300 // a tree without delay would give 0/0
	)
	steps := math.Round(100 * stepsPerPct * (ms - optimumMs) / max(optimumMs, leastMs))
	return max(steps/stepsPerPct, 0)
}
