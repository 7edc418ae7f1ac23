package rareloss

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"pgmsim/internal/base/lists"
)

// This file holds the time that a repair takes against the time that is left. A loss shows when a later packet
// arrives, and the repair has to leave the sender before the packet that moves the window past it.

// A window is a number of packets, and the time that those take to send.
type window struct {
	packets int
	grid
	// isOverBy has, by the length of a run of losses, the chance that no more than each time is left after it.
	isOverBy map[int][]float64
}

// negligible is a chance far below one in all the packets of a million years.
const negligible = 1e-30

// newWindow returns nil for one without a limit.
func (m *model) newWindow(packets int) *window {
	const stepsPerTry, mostSteps = 64, 4096
	if packets >= math.MaxInt32 {
		return nil
	}
	tryMs := math.Inf(1)
	for _, g := range m.groups {
		r := m.recoveryOf(g.path, 0)
		tryMs = min(tryMs, max(r.roundTripMs+r.dataWaitMs+r.backoffMs/2, r.tickMs))
	}
	// A window that lasts twice its mean counts as lasting no longer.
	longestMs := 2 * float64(packets) * m.sent.intervalMs()
	stepMs := max(min(tryMs, longestMs)/stepsPerTry, longestMs/mostSteps)
	return &window{
		packets:  packets,
		grid:     grid{stepMs: stepMs, steps: int(longestMs/stepMs) + 1},
		isOverBy: map[int][]float64{},
	}
}

// pastWindow is the chance that a packet is lost, and that no repair of it both leaves in time and arrives.
func (m *model) pastWindow(r *recovery, w *window) float64 {
	if w == nil {
		return 0
	}
	alone := m.lateAfterAnyRun(r, w, r.repairedAt(w.grid))
	share := m.helpedShare(r)
	if share == 0 {
		return alone
	}
	helped := m.lateAfterAnyRun(r, w, r.repairedWithCrowdAt(w.grid))
	return (1-share)*alone + share*min(helped, alone)
}

// lateAfterAnyRun sums over the packets in a row that are lost before one shows the gap.
func (m *model) lateAfterAnyRun(r *recovery, w *window, repairedAt []float64) float64 {
	const growth = 1.03 // from one length of a run to the next. Those between count as the longer
	lost := 0.0
	atLeast := r.loss() // the chance of a run as long as the next
	for run := 1; run < w.packets && atLeast > negligible; run = int(float64(run)*growth) + 1 {
		if w.isOverBy[run] == nil {
			w.isOverBy[run] = m.sent.takesAtMost(w.packets-run, w.grid)
		}
		longer := min(r.losesInARow(run+1), atLeast)
		lost += (atLeast - longer) * floats.Dot(repairedAt, w.isOverBy[run])
		atLeast = longer
	}
	if atLeast > negligible {
		lost += atLeast
	}
	return lost
}

// takesAtMost returns the chance that so many more packets have left by each time after one.
func (s *sending) takesAtMost(packets int, g grid) []float64 {
	chances := g.empty()
	for seq := range s.sampled() {
		chances[g.stepsIn(s.timeMs(seq+packets)-s.timeMs(seq))]++
	}
	floats.CumSum(chances, chances)
	floats.Scale(1/float64(s.samples()), chances)
	if s.isRandom {
		s.addRareRushes(packets, g, chances)
	}
	return chances
}

// addRareRushes raises the chances to those of a sum of random intervals, whose shortest no sample has.
func (s *sending) addRareRushes(packets int, g grid, chances []float64) {
	const leastSpans = 200 // in the run, for their variance to be known
	measured := max(min(packets, len(s.atMs)/leastSpans), 1)
	spansMs := lists.Map(slices.Collect(s.sampled()), func(seq int) float64 {
		return s.timeMs(seq+measured) - s.timeMs(seq)
	})
	variance := stat.PopVariance(spansMs, nil) * float64(packets) / float64(measured)
	if variance == 0 {
		return
	}
	meanMs := float64(packets) * s.intervalMs()
	sum := distuv.Gamma{Alpha: meanMs * meanMs / variance, Beta: meanMs / variance}
	for step := min(g.stepsIn(meanMs), g.steps); step >= 0; step-- {
		chance := sum.CDF(float64(step) * g.stepMs)
		if chance < negligible {
			break
		}
		chances[step] = max(chances[step], chance)
	}
}
