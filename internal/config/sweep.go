package config

import (
	"cmp"
	"math"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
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
func (k Key) readSweep(v value) ([]sweptValue, error) {
	if k.Use != DecidesResults {
		return nil, v.errorf(k.Name, "cannot be swept, as it changes no run; set it outside sweep")
	}
	if len(v.asList()) == 0 {
		return nil, v.errorf(k.Name, "sweeps an empty list; give it a value, or remove it")
	}
	var items []sweptValue
	for _, item := range v.asList() {
		s, err := k.stepsOf(item, v.shape == list)
		if err != nil {
			return nil, item.errorf(k.Name, "%w", err)
		}
		items = append(items, sweptValue{value: item, steps: s})
	}
	return items, nil
}

func (k Key) expand(items []sweptValue) ([]option, error) {
	var options []option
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
				return nil, v.errorf(k.Name, "sweeps %s twice; remove one, and use repeat for more runs", v.quoted())
			}
			seen[o.spelling] = true
			options = append(options, o)
		}
	}
	return options, nil
}

// steps are evenly spaced values; or with no step, just the one that was written.
type steps struct {
	first, step, count float64
	unit               string
}

// at rounds, so that three steps of 0.1 make 0.3.
func (s steps) at(i int) string {
	exact := s.first + float64(float64(i)*s.step) // the conversion forbids a fused multiply-add
	return units.Format(units.Round(exact)) + s.unit
}

// stepsOf reads "1..30" or "10ms..50ms step 10ms". For a key whose value is
// itself a range, an item of a list without a step is that value.
func (k Key) stepsOf(v value, inList bool) (steps, error) {
	ends, stride, hasStep := strings.Cut(v.text, "step")
	low, high, isRange := strings.Cut(ends, "..")
	first, firstUnit, isNumber := units.Split(low)
	if !isRange || !isNumber {
		return steps{count: 1}, nil
	}
	if !hasStep && inList && k.isLinkValue() {
		return steps{count: 1}, nil
	}
	last, unit, lastOK := units.Split(high)
	step, stepUnit, stepOK := units.Split(stride)
	if !hasStep { // only counts go in steps of 1 unasked
		step = 1
		stepOK = unit == "" && isWhole(first) && isWhole(last) && !k.isLinkValue()
	}
	rises := step > 0 && last >= first
	inOneUnit := cmp.Or(firstUnit, unit) == unit && cmp.Or(stepUnit, unit) == unit
	if !lastOK || !stepOK || !rises || !inOneUnit {
		return steps{}, badinput.Errorf("%s is not a range to sweep; write one such as 1..30 or 10ms..50ms step 10ms, "+
			"rising and in one unit, or a list in brackets", badinput.Quote(v.text))
	}
	const slack = 1e-9 // keeps rounding from losing the last value
	return steps{first: first, step: step, count: math.Floor((last-first)/step+slack) + 1, unit: unit}, nil
}

func (c *Config) expandSweep() error {
	if err := c.checkSweepSize(); err != nil {
		return err
	}
	for _, k := range Keys() {
		if !c.isSwept(k.Name) {
			continue
		}
		options, err := k.expand(c.entries[k.Name].items)
		if err != nil {
			return err
		}
		c.entries[k.Name].options = options
	}
	return nil
}

func (c *Config) checkSweepSize() error {
	var s Settings
	c.entries["repeat"].options[0].set(&s)
	runs := float64(s.Repeat)
	for _, axis := range c.axes {
		runs *= lists.Sum(c.entries[axis].items, func(item sweptValue) float64 { return item.count })
		if runs > MaxRuns {
			return c.valueOf(axis).errorf("sweep", "with %s it makes %.0f runs, and the limit is 1,000,000; "+
				"sweep fewer values, or lower repeat", axis, runs)
		}
	}
	return nil
}
