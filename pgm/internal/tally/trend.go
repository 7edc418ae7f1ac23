package tally

import "pgmsim/sim"

// A Trend tells whether a delay grows over a run. It keeps the least delay of each tenth of the sending time,
// which a passing loss or burst does not raise.
type Trend struct {
	Span  sim.Time // of the sending
	least [10]sim.Time
	seen  [10]bool

	part    int
	partEnd sim.Time
}

// Add takes the delay of something that started at a time. Those times do not fall.
func (t *Trend) Add(at, delay sim.Time) {
	for at >= t.partEnd && t.part < len(t.least) {
		t.part++
		t.partEnd = t.Span / sim.Time(len(t.least)) * sim.Time(t.part)
	}
	i := t.part - 1
	if !t.seen[i] || delay < t.least[i] {
		t.least[i] = delay
		t.seen[i] = true
	}
}

// Growth is by how much the delay had grown at the end. It is 0 unless the delay had doubled, and still rose.
func (t *Trend) Growth() sim.Time {
	var seen []sim.Time
	for i, least := range t.least {
		if t.seen[i] {
			seen = append(seen, least)
		}
	}
	const leastParts = 3
	if len(seen) < leastParts {
		return 0
	}
	first := seen[0]
	last := seen[len(seen)-1]
	for i := len(seen) / 2; i < len(seen); i++ {
		if seen[i] <= seen[i-1] {
			return 0
		}
	}
	if last < 2*first {
		return 0
	}
	return last - first
}

// Sending is how long messages waited at the sender.
type Sending struct {
	LongestWait sim.Time
	Waits       Trend
}

func (s *Sending) add(offeredAt, now sim.Time) {
	s.LongestWait = max(s.LongestWait, now-offeredAt)
	s.Waits.Add(offeredAt, now-offeredAt)
}
