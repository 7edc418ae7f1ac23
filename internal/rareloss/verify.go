package rareloss

import (
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
)

// Verify returns an error with a Reason if a run of some traffic, or of a part of it, has refuted a figure.
// However losses clump, fewer than one run in n can lose n times what is expected.
func Verify(perYear float64, traffic pgm.Traffic, r *pgm.Result) error {
	const mostTimesExpected = 1000
	if lostMidway(r) > mostTimesExpected*expectedIn(perYear, traffic) {
		return refuse("a run has lost far more than the method gives, so something else decides what is lost")
	}
	return nil
}

func expectedIn(perYear float64, traffic pgm.Traffic) float64 {
	return perYear * traffic.Span().Ms() / units.MsPerYear
}

// lostMidway leaves out what a session can lose only once, at its start or its end.
func lostMidway(r *pgm.Result) (packets float64) {
	for _, loss := range r.LossRecords {
		switch loss.Cause {
		case pgm.NoSPM, pgm.AtJoin, pgm.Unnoticed, pgm.StillAsking:
		default:
			packets += float64(loss.Packets)
		}
	}
	return packets
}
