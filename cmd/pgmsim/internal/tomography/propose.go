package tomography

import (
	"cmp"
	"math"
	"slices"
)

// This file picks, by quick tests, the few new links below a router that are worth a fit.

func (s *snapshot) propose(router *Link) []*trial {
	const fewestToSplit = 3
	if len(router.Below) < fewestToSplit {
		return nil
	}
	groups := s.likelyPairs(router)
	if len(router.Below) > fewestToSplit {
		groups = append(groups, without(router.Below, s.likelyStranger(router)))
	}
	var trials []*trial
	for _, group := range groups {
		trials = append(trials, &trial{above: router, group: group, others: without(router.Below, group...)})
	}
	return trials
}

// likelyPairs are those that lose together more often than the tree explains, by a score test.
// A link is in one at most.
func (s *snapshot) likelyPairs(router *Link) [][]*Link {
	const leastScore = 0.9 // one loss too many scores nearly 1
	type pair struct {
		links []*Link
		score float64
	}
	own := s.columns[router]
	reached := make([]float64, len(s.packets))
	for row, odds := range own.odds {
		reached[row] = (1 - router.Loss) / (1 - router.Loss + (router.Loss+own.outside[row])*odds)
	}
	var pairs []pair
	for i, a := range router.Below {
		for _, b := range router.Below[i+1:] {
			first, second := s.columns[a].ratios, s.columns[b].ratios
			var sum, squares float64
			for row, packets := range s.packets {
				slope := reached[row] * (first[row] - 1) * (second[row] - 1)
				sum += packets * slope
				squares += packets * slope * slope
			}
			if score := sum / math.Sqrt(squares); score > leastScore {
				pairs = append(pairs, pair{links: []*Link{a, b}, score: score})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.score, a.score) })
	var groups [][]*Link
	isTaken := map[*Link]bool{}
	for _, p := range pairs {
		if take(isTaken, p.links) {
			groups = append(groups, p.links)
		}
	}
	return groups
}

// take marks some links, and reports whether all were free.
func take(isTaken map[*Link]bool, links []*Link) bool {
	if slices.ContainsFunc(links, func(l *Link) bool { return isTaken[l] }) {
		return false
	}
	for _, link := range links {
		isTaken[link] = true
	}
	return true
}

// likelyStranger is the link below a router that would best be spared the router's loss.
func (s *snapshot) likelyStranger(router *Link) *Link {
	loss := router.Loss
	outside := s.columns[router].outside
	var stranger *Link
	best := math.Inf(-1)
	for _, link := range router.Below {
		ratios := s.columns[link].ratios
		gain := 0.0
		for row, others := range s.product(without(router.Below, link)) {
			rest := 1 - loss + min(outside[row]*ratios[row]*others, mostOdds)
			gain += s.packets[row] * math.Log((rest+loss*others)/(rest+loss*others*ratios[row]))
		}
		if stranger == nil || gain > best {
			stranger = link
			best = gain
		}
	}
	return stranger
}
