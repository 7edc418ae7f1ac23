package tune

import (
	"fmt"
	"testing"
)

// The shares and margins are those of the table in doc.go.
func TestTheStagesGrowToTheSweepsOwnRuns(t *testing.T) {
	short := func(share float64) stage { return stage{3, share, 0.1, 0.01} }
	longer := func(seeds int, share float64) stage { return stage{seeds, share, 0.05, 0.01} }
	single := func(share float64) stage { return stage{1, share, 0.5, 0.1} }
	all := func(seeds int) stage { return stage{seeds, 1, 0, 0} }
	for _, c := range []struct {
		repeat     int
		leastShare float64
		want       []stage
	}{
		{2, 0, []stage{short(1.0 / 96), longer(3, 1.0/24), single(1), all(2)}},
		{4, 0, []stage{short(1.0 / 48), longer(4, 1.0/16), single(1), longer(3, 1), all(4)}},
		{24, 0, []stage{short(1.0 / 8), longer(5, 0.3), single(1), longer(3, 1), longer(6, 1), longer(12, 1), all(24)}},
		// The first stage takes 1/32 of the sweep's work, and the second twice that, which is just enough.
		{6, 1.0 / 16, []stage{short(1.0 / 16), longer(5, 0.075), single(1), longer(3, 1), all(6)}},
		// It takes more, so one run comes before it, and the second is no longer worth a stage.
		{6, 0.07, []stage{single(0.07), short(0.07), single(1), longer(3, 1), all(6)}},
		// No short stage takes over half of the sweep's work.
		{1, 0.5, []stage{single(0.5), all(1)}},
		{1, 0.6, []stage{all(1)}},
		{3, 1, []stage{single(1), all(3)}},
	} {
		same(t, fmt.Sprint(c.repeat, " runs, of at least ", c.leastShare), planStages(c.repeat, c.leastShare), c.want)
	}
}

func TestAnAnswerIsConfirmedOnFiveToTwentySeeds(t *testing.T) {
	for repeat, want := range map[int]int{1: 5, 6: 6, 20: 20, 21: 20} {
		same(t, fmt.Sprint(repeat, " repetitions"), freshSeeds(repeat), want)
	}
}
