package tune

import (
	"math"

	"pgmsim/internal/base/units"
	"pgmsim/internal/config"
)

// An axis is a swept key.
type axis struct {
	key    string
	index  int      // among a point's values
	values []string // in the order of the sweep

	// sizes has each value as a number, in the unit. If they are not all of one unit, it has their positions.
	sizes    map[string]float64
	unit     units.Unit
	isListed bool
}

func newAxis(key string, index int, points []*point) *axis {
	a := &axis{key: key, index: index, sizes: map[string]float64{}}
	seenUnits := map[units.Unit]bool{}
	for _, p := range points {
		value := p.run.Values[index]
		if _, ok := a.sizes[value]; ok {
			continue
		}
		size, unit, ok := config.Named(key).Size(value)
		a.values = append(a.values, value)
		a.sizes[value] = size
		a.isListed = a.isListed || !ok
		if size != 0 && !math.IsInf(size, 0) {
			seenUnits[unit] = true
			a.unit = unit
		}
	}
	a.isListed = a.isListed || len(seenUnits) > 1
	if a.isListed {
		for i, value := range a.values {
			a.sizes[value] = float64(i)
		}
	}
	return a
}

func (a *axis) at(p *point) float64 { return a.sizes[p.run.Values[a.index]] }
