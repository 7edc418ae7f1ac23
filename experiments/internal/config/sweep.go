package config

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
)

// MaxRuns is the most runs that one config may ask for.
const MaxRuns = 1_000_000

// A sweptValue is an item of a sweep's list, which may stand for many.
type sweptValue struct {
	value
	steps
}

// readSweep only counts the values, so that too many are refused before any is made.
func (k key) readSweep(v value) (items []sweptValue, err error) {
	if !decidesResults(k.name) {
		return nil, v.errorf(k.name, "cannot be swept, as it changes no run; set it outside sweep")
	}
	if v.shape != list {
		v.items = []value{v}
	}
	if len(v.items) == 0 {
		return nil, v.errorf(k.name, "sweeps an empty list; give it a value, or remove it")
	}
	for _, item := range v.items {
		s, err := k.stepsOf(item, v.shape == list)
		if err != nil {
			return nil, item.errorf(k.name, "%w", err)
		}
		items = append(items, sweptValue{item, s})
	}
	return items, nil
}

func (k key) expand(items []sweptValue) (options []option, err error) {
	seen := map[string]bool{}
	for _, item := range items {
		for i := range int(item.count) {
			v := item.value
			if item.step > 0 {
				v = text(item.at(i), v.where)
			}
			o, err := k.option(v)
			if err != nil {
				return nil, err
			}
			if seen[o.spelling] {
				return nil, v.errorf(k.name, "sweeps %s twice; remove one, and use repeat for more runs", badinput.Quote(v.String()))
			}
			seen[o.spelling], options = true, append(options, o)
		}
	}
	return options, nil
}

// steps are evenly spaced values; or with no step, just the one that was written.
type steps struct {
	first, step, count float64
	unit               string
}

func (s steps) at(i int) string {
	clean, _ := strconv.ParseFloat(strconv.FormatFloat(s.first+float64(float64(i)*s.step), 'e', 14, 64), 64)
	return units.Format(clean) + s.unit
}

// stepsOf reads "1..30" or "10ms..50ms step 10ms". For a key whose value is
// itself a range, an item of a list without a step is that value.
func (k key) stepsOf(v value, inList bool) (steps, error) {
	ends, stride, hasStep := strings.Cut(v.text, "step")
	low, high, isRange := strings.Cut(ends, "..")
	first, lowUnit, isNumber := units.Split(low)
	if !isRange || !isNumber || !hasStep && inList && slices.Contains(linkValueKeys(), k.name) {
		return steps{count: 1}, nil
	}
	last, unit, lastOK := units.Split(high)
	step, stepUnit, stepOK := units.Split(stride)
	if !hasStep {
		step, stepOK = 1, unit == "" && first == math.Trunc(first) && last == math.Trunc(last) && !slices.Contains(linkValueKeys(), k.name)
	}
	if !lastOK || !stepOK || step <= 0 || last < first || lowUnit != "" && lowUnit != unit || stepUnit != "" && stepUnit != unit {
		return steps{}, badinput.Errorf("%s is not a range to sweep; write one such as 1..30 or 10ms..50ms step 10ms, rising and in one unit, or a list in brackets", badinput.Quote(v.text))
	}
	return steps{first, step, math.Floor((last-first)/step+1e-9) + 1, unit}, nil
}

func (c *Config) expandSweep() (err error) {
	var s Settings
	c.entries["repeat"].options[0].set(&s)
	runs := float64(s.Repeat)
	for _, axis := range c.axes {
		values := 0.0
		for _, item := range c.entries[axis].items {
			values += item.count
		}
		if runs *= values; runs > MaxRuns {
			return c.valueOf(axis).errorf("sweep", "with %s it makes %.0f runs, and the limit is 1,000,000; sweep fewer values, or lower repeat", axis, runs)
		}
	}
	for _, k := range keys() {
		if e := c.entries[k.name]; err == nil && e != nil && e.swept != nil {
			e.options, err = k.expand(e.items)
		}
	}
	return err
}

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
	p, picks := &Point{Values: make([]string, len(c.axes)), Parameters: make([]Parameter, 0, len(c.entries))}, make([]int, len(c.axes))
	for a, axis := range slices.Backward(c.axes) {
		options := c.entries[axis].options
		i, picks[a] = i/len(options), i%len(options)
		p.Values[a] = options[picks[a]].value.String()
	}
	for _, k := range keys() {
		e := c.entries[k.name]
		if e == nil {
			continue
		}
		o := e.options[0]
		if e.swept != nil {
			o = e.options[picks[slices.Index(c.axes, k.name)]]
		}
		if o.set(&p.Settings); decidesResults(k.name) {
			p.Parameters = append(p.Parameters, Parameter{k.name, o.spelling})
		}
	}
	return p
}

// Where returns the place in the file, or the flag, that gave a key its value.
func (c *Config) Where(key string) string {
	if !c.has(key) {
		return ""
	}
	return c.valueOf(key).where
}
