package config

import (
	"slices"

	"pgmsim/sim"
)

// SweptKeys returns the keys under sweep, in their order.
func (c *Config) SweptKeys() []string { return c.axes }

// Points returns the number of combinations of the swept values.
func (c *Config) Points() int {
	points := 1
	for _, axis := range c.axes {
		points *= len(c.entries[axis].options)
	}
	return points
}

// A Point is one combination of the swept values.
type Point struct {
	Settings
	Values     []string    // of the swept keys, as written
	Parameters []Parameter // all that decide the result
}

// A Parameter is a key and the canonical spelling of its value.
type Parameter struct{ Key, Value string }

// Point returns the i-th combination. The last swept key varies fastest.
func (c *Config) Point(i int) *Point {
	p := &Point{
		Values:     make([]string, len(c.axes)),
		Parameters: make([]Parameter, 0, len(c.entries)),
	}
	picks := make([]option, len(c.axes))
	for a, axis := range slices.Backward(c.axes) {
		options := c.entries[axis].options
		picks[a] = options[i%len(options)]
		p.Values[a] = picks[a].value.String()
		i /= len(options)
	}
	for _, k := range Keys() {
		e := c.entries[k.Name]
		if e == nil {
			continue
		}
		o := e.options[0]
		if e.swept != nil {
			o = picks[slices.Index(c.axes, k.Name)]
		}
		o.set(&p.Settings)
		if k.Use == DecidesResults {
			p.Parameters = append(p.Parameters, Parameter{Key: k.Name, Value: o.spelling})
		}
	}
	p.settleMethod()
	return p
}

// parameter returns one that the point has.
func (p *Point) parameter(key string) *Parameter {
	return &p.Parameters[slices.IndexFunc(p.Parameters, func(x Parameter) bool { return x.Key == key })]
}

// Respell changes what a key of the point adds to its run ids, as from a file's name to its content.
func (p *Point) Respell(key, spelling string) { p.parameter(key).Value = spelling }

// SeedFor gives all points of a repetition the same streams, so comparisons are paired.
func (p *Point) SeedFor(repetition int, purpose string) uint64 {
	return uint64(sim.NewStream(p.Seed).At(uint64(repetition)).Named(purpose))
}

// Profile returns the name of the point's protocol profile.
func (p *Point) Profile() string { return p.parameter("protocol.profile").Value }
