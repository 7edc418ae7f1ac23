package results

import (
	"math"

	"pgmsim/internal/record/derived"
)

const (
	lostColumn      = derived.Lost
	lostShareColumn = derived.LostShare
)

const percent = 100

// unequalLossesNote is empty if the points can be compared as they stand.
func (s *Summary) unequalLossesNote() string {
	least := math.Inf(1)
	most := 0.0
	for _, p := range s.points {
		share := s.mean(p, lostShareColumn)
		if isKnown(share) {
			least = min(least, share)
			most = max(most, share)
		}
	}
	if least >= most {
		return ""
	}
	return "The rows have unequal losses. One that gives up on slow packets looks faster for it, and is not better."
}
