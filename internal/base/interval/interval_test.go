package interval

import (
	"math"
	"testing"
)

func TestAgainstATableOfStudentsT(t *testing.T) {
	// The standard error is 1/sqrt(2), and t for 4 degrees of freedom is 2.776.
	got := Of([]float64{1, 2, math.NaN(), 3, 4, 5})
	if got.Mean != 3 || math.Abs(got.Half-2.776/math.Sqrt2) > 1e-3 || got.WithinNoise() {
		t.Errorf("got %+v", got)
	}
	one := Of([]float64{7})
	if one.Mean != 7 || !math.IsNaN(one.Half) || !one.WithinNoise() {
		t.Errorf("one value gave %+v", one)
	}
	paired := Of(Differences([]float64{11, 52, 93}, []float64{10, 51, 92}))
	if paired != (Estimate{Mean: 1, Half: 0, Count: 3}) {
		t.Errorf("pairing gave %+v", paired)
	}
}

func TestAnInfiniteValueIsNeverDropped(t *testing.T) {
	got := Of([]float64{1, math.Inf(1), math.NaN(), 3})
	if !math.IsInf(got.Mean, 1) || !math.IsNaN(got.Half) || got.Count != 3 {
		t.Errorf("got %+v", got)
	}
}
