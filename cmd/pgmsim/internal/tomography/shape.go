package tomography

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pgmsim/internal/base/parallel"
)

// A search changes a tree that has one link at the top, which it keeps to the end.
type search struct {
	*Evidence
	ctx     context.Context
	workers int
	top     *Link
	// price is the log-likelihood that an inner link has to earn.
	price float64
}

// Shape returns the most likely tree that has no inner link but those which the evidence calls for.
// It adds links that promise a gain and takes out those that do not earn their price, for as long as that pays.
func (e *Evidence) Shape(ctx context.Context, workers int, progress func(share float64)) (Tree, error) {
	const (
		mostRounds = 12
		leastGain  = 0.1
	)
	s := &search{Evidence: e, ctx: ctx, workers: workers, top: e.group()}
	e.model(Tree{s.top}).fit(roughly)
	s.price = e.Price(Tree{s.top})
	var best *Link
	bestMerit := math.Inf(-1)
	for round := range mostRounds {
		merit, err := s.prune()
		if err != nil {
			return nil, err
		}
		if merit < bestMerit+leastGain {
			break
		}
		best = s.top.clone()
		bestMerit = merit
		progress(1 - math.Pow(0.5, float64(round+1)))
		if err := s.grow(); err != nil {
			return nil, err
		}
	}
	return s.withoutIdleTop(best), nil
}

// Price is the log-likelihood that an inner link of a fitted tree has to earn. It grows with the pairs of receivers,
// as each may lose together by chance, and with bursts, which make one such chance count several times.
func (e *Evidence) Price(tree Tree) float64 {
	const forOnePair = 3
	receivers := float64(len(e.Odds))
	_, pooled := e.bursts(e.model(tree))
	return (forOnePair + math.Log(max(receivers*(receivers-1)/2, 1))) * max(pooled.BurstLength(), 1)
}

func (s *search) withoutIdleTop(top *Link) Tree {
	if top.IsLeaf() {
		return Tree{top}
	}
	sender := &Link{Below: []*Link{top.clone()}}
	sender.dissolve(sender.Below[0])
	if s.Fit(Tree{top})-s.Fit(sender.Below) < s.price {
		return sender.Below
	}
	return Tree{top}
}

func (s *search) judgeAll(snap *snapshot, trials []*trial) error {
	return parallel.Do(s.ctx, s.workers, len(trials), nil, func(_ context.Context, i int) error {
		snap.judge(trials[i])
		return nil
	})
}

// prune returns the log-likelihood of what is left, less the price of its links.
func (s *search) prune() (merit float64, err error) {
	for {
		s.dissolveLossless(s.top)
		m := s.model(Tree{s.top})
		merit = m.fit(roughly) - s.price*float64(len(m.links))
		var trials []*trial
		for link, above := range (Tree{s.top}).All() {
			if above != nil && !link.IsLeaf() {
				others := without(above.Below, link)
				trials = append(trials, &trial{above: above, inner: link, group: link.Below, others: others})
			}
		}
		if err := s.judgeAll(s.snapshot(s.top), trials); err != nil {
			return 0, err
		}
		trials = slices.DeleteFunc(trials, func(t *trial) bool { return t.gain >= s.price })
		if len(trials) == 0 {
			return merit, nil
		}
		dissolveWeakest(trials)
	}
}

// dissolveLossless spares the links that have lost next to nothing their trial.
func (s *search) dissolveLossless(router *Link) {
	const fewestLosses = 0.3
	for _, link := range slices.Clone(router.Below) {
		s.dissolveLossless(link)
		if !link.IsLeaf() && link.Loss*floats.Sum(s.Packets) < fewestLosses {
			router.dissolve(link)
		}
	}
}

// dissolveWeakest keeps a link for now if a weaker one is above or below it, as it may earn its price without that.
func dissolveWeakest(trials []*trial) {
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(a.gain, b.gain) })
	isWeaker := map[*Link]bool{}
	hasWeakerBelow := map[*Link]bool{}
	for _, t := range trials {
		if !isWeaker[t.above] && !hasWeakerBelow[t.inner] {
			t.above.dissolve(t.inner)
		}
		isWeaker[t.inner] = true
		hasWeakerBelow[t.above] = true
	}
}

// grow adds links that earn far less than their price too, since one may take the place of a worse.
func (s *search) grow() error {
	const leastGain = 1
	snap := s.snapshot(s.top)
	var trials []*trial
	for link := range (Tree{s.top}).All() {
		trials = append(trials, snap.propose(link)...)
	}
	if err := s.judgeAll(snap, trials); err != nil {
		return err
	}
	slices.SortStableFunc(trials, func(a, b *trial) int { return cmp.Compare(b.gain, a.gain) })
	isTaken := map[*Link]bool{}
	for _, t := range trials {
		if t.gain > leastGain && take(isTaken, t.group) {
			t.above.split(t.group, t.loss)
		}
	}
	return nil
}
