package tomography

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// group returns a binary tree to start from. Again and again, it joins the two groups whose receivers show most loss
// together, on average. That works where only some losers show, which the test of Duffield et al. does not.
func (e *Evidence) group() *Link {
	shared := e.sharedLoss()
	type group struct {
		link      *Link
		at        int // in shared
		receivers float64
		pathLoss  float64
	}
	var groups []group
	for r := range e.Odds {
		groups = append(groups, group{link: &Link{Receiver: r}, at: r, receivers: 1, pathLoss: shared.At(r, r)})
	}
	for len(groups) > 1 {
		first, second := 0, 1
		for i := range groups {
			for j := i + 1; j < len(groups); j++ {
				if shared.At(groups[i].at, groups[j].at) > shared.At(groups[first].at, groups[second].at) {
					first, second = i, j
				}
			}
		}
		a, b := groups[first], groups[second]
		joined := group{link: &Link{Below: []*Link{a.link, b.link}}, at: a.at, receivers: a.receivers + b.receivers}
		joined.pathLoss = max(shared.At(a.at, b.at), 0)
		a.link.Loss = max(a.pathLoss-joined.pathLoss, 0)
		b.link.Loss = max(b.pathLoss-joined.pathLoss, 0)
		groups = slices.Delete(groups, second, second+1)
		for _, other := range groups {
			sum := a.receivers*shared.At(a.at, other.at) + b.receivers*shared.At(b.at, other.at)
			shared.SetSym(a.at, other.at, sum/joined.receivers)
		}
		groups[first] = joined
	}
	groups[0].link.Loss = groups[0].pathLoss
	return groups[0].link
}

// sharedLoss is the covariance of the losses that show. For small ones, that is the loss of the common path.
func (e *Evidence) sharedLoss() *mat.SymDense {
	receivers := len(e.Odds)
	shared := mat.NewSymDense(receivers, nil)
	shares := mat.NewVecDense(receivers, nil)
	total := floats.Sum(e.Packets)
	var losers []int
	for row, packets := range e.Packets {
		losers = losers[:0]
		for r, odds := range e.Odds {
			if odds[row] > 1 {
				losers = append(losers, r)
			}
		}
		for i, a := range losers {
			shares.SetVec(a, shares.AtVec(a)+packets/total)
			for _, b := range losers[i:] {
				shared.SetSym(a, b, shared.At(a, b)+packets/total)
			}
		}
	}
	shared.SymRankOne(shared, -1, shares)
	return shared
}
