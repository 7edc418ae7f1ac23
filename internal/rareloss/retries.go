package rareloss

import (
	"math"

	"pgmsim/pgm"
)

// runsOutOfRetries is the chance that a receiver gives up on a loss, whatever the windows hold.
func (r *recovery) runsOutOfRetries() float64 {
	return r.runsOutOfDataRetries() + r.runsOutOfNCFRetries()
}

func (r *recovery) timeoutsAllowed(retries int) float64 {
	if r.rules.RetriesCountFirst && retries > 0 {
		return float64(retries - 1)
	}
	return float64(retries)
}

// lossAfterLoss is the chance that a repair is lost, if the one before it was.
func (r *recovery) lossAfterLoss() float64 { return either(r.loss(), r.burstLasts) }

func (r *recovery) runsOutOfDataRetries() float64 {
	if r.rules.DataRetries == pgm.Unlimited {
		return 0
	}
	// A wait that is shorter than the hold runs out although no repair is lost.
	inVain := math.Floor((r.holdMs + r.tickMs) / r.dataWaitMs)
	tries := math.Floor((r.timeoutsAllowed(r.rules.DataRetries) + 1) / (inVain + 1))
	if tries == 0 {
		return 1
	}
	isLate := r.waitsLongerThan((inVain+1)*r.dataWaitMs - r.holdMs)
	return either(r.loss(), isLate) * math.Pow(either(r.lossAfterLoss(), isLate), tries-1)
}

// mostTimeouts is as many as are followed. With more, the figure stays as it is.
const mostTimeouts = 1000

func (r *recovery) runsOutOfNCFRetries() float64 {
	if r.rules.NCFRetries == pgm.Unlimited {
		return 0
	}
	allowed := int(min(r.timeoutsAllowed(r.rules.NCFRetries), mostTimeouts))
	var anew, afterLoss givesUp
	for range allowed + 1 {
		afterLoss = append(afterLoss, r.givesUpWithOneMore(afterLoss, afterLoss, r.lossAfterLoss()))
		anew = append(anew, r.givesUpWithOneMore(anew, afterLoss, r.loss()))
	}
	return anew[allowed]
}

// givesUp has the chance of that, by the time-outs that are left.
type givesUp []float64

func (g givesUp) with(left int) float64 {
	if left < 0 {
		return 1
	}
	return g[left]
}

// givesUpWithOneMore returns the next chance of a list, for a try whose answers meet some loss.
// A lost NAK leads back to that list, and a lost repair to afterLoss.
func (r *recovery) givesUpWithOneMore(list, afterLoss givesUp, loss float64) float64 {
	left := len(list)
	// A wait that is shorter than the round trip runs out although no NCF is lost.
	inVain := int(min(r.roundTripMs/r.ncfWaitMs, mostTimeouts+1))
	if inVain > left {
		return 1
	}
	bothLost := loss * loss // the NCF and the repair
	if r.burstyLoss > 0 {
		bothLost = loss
	}
	heard := 1 - r.upLoss
	chance := r.upLoss*list.with(left-1) + heard*bothLost*afterLoss.with(left-inVain-1)
	if (r.roundTripMs+r.holdMs+r.tickMs)/r.ncfWaitMs >= float64(left+1) { // a lost NCF is enough
		chance += heard * loss
	}
	repairLost := heard * (loss - bothLost)
	if inVain > 0 {
		return min(chance+repairLost*afterLoss.with(left-inVain), 1)
	}
	return min(chance/(1-repairLost), 1) // that costs no time-out, and the same try is made again
}
