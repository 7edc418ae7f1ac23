package tune

import "slices"

// A stage is the runs that a point gets in one round of the race. All points get the same.
type stage struct {
	seeds int     // the first so many repetitions
	share float64 // of the traffic

	// A point is dropped only if it is worse by two standard errors, and by this share more.
	goalMargin float64 // of the bound
	costMargin float64 // of the best point's cost, which is measured on the same seeds
}

func (s stage) isShort() bool { return s.share < 1 }

// fullRuns is the stage's work.
func (s stage) fullRuns() float64 { return float64(s.seeds) * s.share }

// planStages ends with the runs that the sweep itself would do. No run is shorter than leastShare.
func planStages(repeat int, leastShare float64) []stage {
	const (
		fewSeeds  = 3
		moreSeeds = 5
		// The part of a point's work in the sweep that each short stage takes.
		firstPart  = 1.0 / 64
		secondPart = 1.0 / 16
	)
	sweepRuns := float64(repeat)
	first := stage{seeds: fewSeeds, goalMargin: 0.10, costMargin: 0.01}
	first.share = max(firstPart*sweepRuns/fewSeeds, leastShare)
	second := stage{seeds: min(max(repeat, fewSeeds), moreSeeds), goalMargin: 0.05, costMargin: 0.01}
	second.share = max(secondPart*sweepRuns/float64(second.seeds), leastShare)

	short := []stage{first, second}
	if first.fullRuns() > secondPart*sweepRuns/2 { // too dear for every point
		short = slices.Insert(short, 0, oneSeedStage(leastShare))
	}

	var stages []stage
	leastRuns := 0.0
	for _, s := range short {
		if s.isShort() && s.fullRuns() >= leastRuns && s.fullRuns() <= sweepRuns/2 {
			stages = append(stages, s)
			leastRuns = 2 * s.fullRuns()
		}
	}
	if repeat > 1 {
		stages = append(stages, oneSeedStage(1)) // for the losses that short runs hide
	}
	for seeds := fewSeeds; seeds < repeat; seeds *= 2 {
		stages = append(stages, stage{seeds: seeds, share: 1, goalMargin: 0.05, costMargin: 0.01})
	}
	return append(stages, stage{seeds: repeat, share: 1})
}

// oneSeedStage has wide margins, as one run has no standard error.
func oneSeedStage(share float64) stage {
	return stage{seeds: 1, share: share, goalMargin: 0.5, costMargin: 0.1}
}

// freshSeeds is how many runs confirm an answer at first.
func freshSeeds(repeat int) int {
	const least, most = 5, 20
	return min(max(repeat, least), most)
}
