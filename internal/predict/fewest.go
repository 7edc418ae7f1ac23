package predict

import (
	"context"
	"math"

	"pgmsim/internal/base/badinput"
)

// Counts returns the numbers of servers that a curve up to the request's has points for: each one at first,
// and beyond the first 256 they grow by a sixteenth. Place gives each point. The points are independent,
// so a caller can share them among its workers. The curve need not fall: one more server splits a subgroup,
// whose members then get fewer repairs from each other's NAKs.
func Counts(r Request) ([]int, error) {
	const (
		allUpTo    = 256
		laterShare = 16
	)
	p, err := newProblem(r)
	if err != nil {
		return nil, err
	}
	var counts []int
	for spent := 0; spent < p.spare; {
		counts = append(counts, len(p.given)+spent)
		if spent < allUpTo {
			spent++
		} else {
			spent += spent / laterShare
		}
	}
	return append(counts, len(p.given)+p.spare), nil
}

// Fewest returns what Place would for a number of servers that reaches a target, where one fewer does not.
// It ignores the request's number. It tries each small number in turn, then doubles, and then halves the gap.
func Fewest(ctx context.Context, r Request, target float64) (*Placement, error) {
	const eachUpTo = 8
	r.Servers = math.MaxInt
	p, err := newProblem(r)
	if err != nil {
		return nil, err
	}
	b := bisection{problem: p, target: target, tooFew: -1}
	for count := 0; b.enough == nil; {
		if err := b.try(ctx, count); err != nil {
			return nil, err
		}
		if b.tooFew == len(p.free) {
			return nil, b.failure()
		}
		if count < eachUpTo {
			count++
		} else {
			count = min(2*count, len(p.free))
		}
	}
	for b.enoughCount-b.tooFew > 1 {
		if err := b.try(ctx, (b.tooFew+b.enoughCount)/2); err != nil {
			return nil, err
		}
	}
	return b.enough, nil
}

// A bisection is what Fewest knows so far. Its counts are of free nodes.
type bisection struct {
	*problem
	target      float64
	tooFew      int
	enoughCount int
	enough      *Placement
	nearest     *Placement // of those that fell short
}

func (b *bisection) try(ctx context.Context, count int) error {
	placed, err := b.place(ctx, count)
	if err != nil {
		return err
	}
	if placed.Prediction != nil && b.valueOf(placed) <= b.target {
		b.enough = placed
		b.enoughCount = count
		return nil
	}
	b.tooFew = count
	if b.nearest == nil || b.valueOf(placed) <= b.valueOf(b.nearest) {
		b.nearest = placed
	}
	return nil
}

// valueOf is +Inf for a placement without a prediction.
func (p *problem) valueOf(placed *Placement) float64 {
	if placed.Prediction == nil {
		return math.Inf(1)
	}
	return p.objective.Of(placed.Prediction)
}

func (b *bisection) failure() error {
	const printedPerUnit = 100 // two decimals
	if b.nearest.Prediction == nil {
		return refuse("%s", b.nearest.Reason)
	}
	unit := "ms"
	if b.objective == RepairTraffic {
		unit = "bytes"
	}
	least := math.Ceil(b.valueOf(b.nearest)*printedPerUnit) / printedPerUnit
	return badinput.Errorf("no placement was found with a predicted %s of %g %s; the nearest has %d servers, "+
		"so ask for %.2f %[3]s or more", b.objective, b.target, unit, len(b.nearest.Servers), least)
}
