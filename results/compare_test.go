package results

import (
	"testing"

	"pgmsim/internal/base/interval"
)

func TestLossesDifferIfAnyRepetitionDoes(t *testing.T) {
	base := []float64{0.02, 0.04}
	for want, losses := range map[bool][][]float64{
		true:  {{0.04, 0.02}, {0.03, 0.05}, {0.01, 0.03}},
		false: {base},
	} {
		for _, other := range losses {
			if got := differ(interval.Of(interval.Differences(other, base))); got != want {
				t.Errorf("%v differs from %v: got %v", other, base, got)
			}
		}
	}
}
