package tune

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/units"
)

// An axis is a swept key.
type axis struct {
	key    string
	index  int      // among a point's values
	values []string // in the order of the sweep

	// sizes has each value as a number, in the unit. If they are not all of one unit, it has their positions.
	sizes    map[string]float64
	unit     string
	isListed bool
}

// The units in which quantities are compared.
const (
	msUnit    = "ms"
	bpsUnit   = "bps"
	bytesUnit = "bytes"
)

func newAxis(key string, index int, points []*point) *axis {
	a := &axis{key: key, index: index, sizes: map[string]float64{}}
	seenUnits := map[string]bool{}
	for _, p := range points {
		value := p.run.Values[index]
		if _, ok := a.sizes[value]; ok {
			continue
		}
		size, unit, ok := a.sizeOf(value)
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

func (a *axis) sizeOf(value string) (size float64, unit string, ok bool) {
	limits := []string{
		"protocol.window", "protocol.receive_window", "protocol.store", "protocol.rate_limit",
		"protocol.repair_rate_limit", "protocol.spm_interval", "topology.queue",
	}
	word := strings.ToLower(value)
	switch {
	case word == "unlimited", word == "none" && slices.Contains(limits, a.key):
		return math.Inf(1), "", true
	case word == "none", word == "false", word == "[]":
		return 0, "", true
	case word == "true":
		return 1, "", true
	case strings.HasPrefix(word, "["):
		return float64(1 + strings.Count(word, ", ")), "", true
	}
	return quantity(value)
}

// quantity reads a number. It brings times, rates and sizes to one unit each, and leaves any other as it is.
func quantity(text string) (size float64, unit string, ok bool) {
	const bitsPerByte = 8
	size, unit, ok = units.Split(text)
	if ms, isTime := units.MsPer(unit); isTime {
		return units.Scale(size, ms), msUnit, ok
	}
	if bps, isRate := units.BpsPer(unit); isRate {
		return units.Scale(size, bps), bpsUnit, ok
	}
	if bits, isSize := units.BpsPer(unit + "/s"); isSize {
		return units.Scale(size, bits/bitsPerByte), bytesUnit, ok
	}
	if unit == "packets" || unit == "packet" {
		unit = ""
	}
	return size, unit, ok
}

func (a *axis) at(p *point) float64 { return a.sizes[p.run.Values[a.index]] }
