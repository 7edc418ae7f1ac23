package replay

import (
	"errors"
	"fmt"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A clock counts times from the first, and never runs backwards. A stamp may be a little early, as one from another
// queue of a network card is, and then takes the latest time. After a longer step, the host's clock was set back,
// and the times go on from where they were.
type clock struct {
	mostBack sim.Time // a longer step is refused
	remedy   string

	times, steps int
	lastNs       int64    // the stamp before
	stamped, now sim.Time // that stamp, and the latest, as they are counted
	setBack      sim.Time // by the stamp before, if that was taken for a step of the clock
	longestStep  sim.Time
}

const (
	shownDigits = 4
	mostEarly   = sim.Millisecond
	longestSpan = 30 * 24 * 3600 * sim.Second
)

func captureClock() clock {
	const remedy = "sort the capture with Wireshark's reordercap, or keep the part before the clock was set"
	return clock{mostBack: 2 * sim.Second, remedy: remedy}
}

// tableClock takes a longer step for rows that are out of order.
func tableClock() clock { return clock{mostBack: mostEarly / 10, remedy: "sort the rows by time"} }

var errTooLate = errors.New("the time is past the limit of 30 days after the first; check it, or use a part")

func (c *clock) at(ns int64) (sim.Time, error) {
	if c.times == 0 {
		c.lastNs = ns
	}
	c.times++
	step := sim.Time(ns - c.lastNs)
	switch {
	case ns < c.lastNs && uint64(-step) > uint64(c.mostBack):
		backMs := float64(uint64(-step)) / float64(sim.Millisecond)
		return 0, fmt.Errorf("the time runs backwards, by %s; %s", units.Time(backMs, shownDigits), c.remedy)
	case ns < c.lastNs:
		c.steps++
		c.longestStep = max(c.longestStep, -step)
	case uint64(step) > uint64(longestSpan-c.stamped):
		return 0, errTooLate
	}
	c.lastNs = ns
	wasSetBack := c.setBack
	c.setBack = 0
	switch {
	case step < -mostEarly:
		c.setBack = -step
	case step >= wasSetBack: // so one packet was out of order, and the clock is as it was
		c.stamped += step - wasSetBack
	default:
		c.stamped += step
	}
	c.now = max(c.now, c.stamped)
	return c.now, nil
}

// check refuses times that go back so often that they are in no order, as the gaps between packets would be.
func (c *clock) check(name string) error {
	const fewSteps, timesForEachStep = 8, 4
	if c.steps > fewSteps && c.steps*timesForEachStep > c.times {
		return badinput.Errorf("%s: %d of its %d times run backwards; %s", name, c.steps, c.times, c.remedy)
	}
	return nil
}

func (c *clock) notes(name string) []string {
	if c.steps == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: times that step back, by up to %s, from which the replay goes on where it was: %d",
		name, units.Time(c.longestStep.Ms(), shownDigits), c.steps)}
}
