package tally

import (
	"testing"

	"pgmsim/sim"
)

func TestADelayHasGrownIfItHasDoubledAndStillRises(t *testing.T) {
	for name, c := range map[string]struct {
		delays []sim.Time // one for each tenth, or -1
		want   sim.Time
	}{
		"doubled":                  {[]sim.Time{10, 15, 20}, 10},
		"not quite doubled":        {[]sim.Time{10, 15, 19}, 0},
		"from nothing":             {[]sim.Time{0, 1, 2}, 2},
		"two tenths are too few":   {[]sim.Time{10, 90}, 0},
		"tenths without data":      {[]sim.Time{-1, 10, -1, -1, 15, -1, 40}, 30},
		"level at the end":         {[]sim.Time{10, 20, 30, 30}, 0},
		"level in the middle":      {[]sim.Time{10, 11, 12, 13, 14, 14, 16, 17, 18, 50}, 0},
		"level in the first half":  {[]sim.Time{10, 11, 12, 13, 13, 15, 16, 17, 18, 50}, 40},
		"falling in the last half": {[]sim.Time{10, 20, 90, 80}, 0},
		"nothing":                  {},
	} {
		trend := Trend{Span: 1000}
		for tenth, delay := range c.delays {
			if delay >= 0 {
				trend.Add(sim.Time(100*tenth), delay)
			}
		}
		same(t, name, trend.Growth(), c.want)
	}
}

func TestOnlyTheLeastDelayOfEachTenthCounts(t *testing.T) {
	trend := Trend{Span: 1000}
	for _, d := range [][2]sim.Time{{0, 70}, {99, 10}, {100, 15}, {150, 500}, {900, 45}, {1000, 40}, {5000, 90}} {
		trend.Add(d[0], d[1])
	}
	same(t, "growth", trend.Growth(), 40-10) // what starts after the span is in the last tenth
}

func TestTheWaitAtTheSenderGoesByWhenAMessageIsOffered(t *testing.T) {
	c := sentAt(3)
	c.Sending.Waits.Span = 1000
	c.Send(10, []sim.Time{0}, 0, false)
	c.Send(220, []sim.Time{150}, 0, false)
	c.Send(290, []sim.Time{200}, 0, false)
	same(t, "growth", c.Sending.Waits.Growth(), 90-10)
}
