package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/duplex"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// This file has the objective Finished. A trial is far shorter than a file, so its figure is projected.

// finishedMs lets the rest of the traffic take as long for each message as the busiest part took in a trial.
// One that never finished costs more than the whole run could last, and more the more it lost.
func finishedMs(whole pgm.Scenario, trial pgm.Traffic, r *pgm.Result) float64 {
	if math.IsInf(r.FinishedMs, 1) {
		lostShare := float64(r.App.Lost) / float64(r.App.Offered)
		return (1 + lostShare) * longestRunMs(whole)
	}
	trialsLeft := float64(whole.Traffic.Offered())/float64(trial.Offered()) - 1
	sendingMs := max(trial.Span().Ms(), r.SendingTime.Ms()+trial.IntervalMs())
	return r.FinishedMs + float64(trialsLeft*sendingMs*highestLoad(&whole, r))
}

// unfinished names the placements of which some value is that of a run that never finished.
func (s *searcher) unfinished(names []placement.Method, values [][]float64) (found []placement.Method) {
	for i, name := range names {
		if s.Objective == Finished && slices.Max(values[i]) >= longestRunMs(s.Scenario) {
			found = append(found, name)
		}
	}
	return found
}

// highestLoad is what the rate limit or a link was asked to pass over what it can, or else 1. A full bucket and an
// empty queue hide that from a short trial's own times.
func highestLoad(s *pgm.Scenario, r *pgm.Result) float64 {
	load := 1.0
	if r.LimitBps > 0 {
		load = max(load, r.SentBps/r.LimitBps)
	}
	if r.LimitBps > 0 && s.Settings.RepairsInLimit {
		sentPerOriginal := 1 + float64(r.SenderRepairs+r.SenderParity)/float64(r.Sent)
		limitBps := r.LimitBps * packetsize.ParityFactor(s.Settings.FECProactive, s.Settings.FECGroup)
		load = max(load, r.SentBps*sentPerOriginal/limitBps)
	}
	for _, overload := range r.Overloads {
		ways := duplex.Above(s.Tree, overload.Node, s.Links.UpLoss)
		way := ways.Down
		if overload.Up {
			way = ways.Up
		}
		load = max(load, overload.LoadBps/way.BandwidthBps)
	}
	return load
}

// ifClearlyBetter lets the search's best take the place of the estimate's pick only by a gain beyond the noise.
// Trials count a few losses, and the estimate knows their mean.
func (s *searcher) ifClearlyBetter(ctx context.Context, best, estimated pick) (pick, error) {
	if slices.Equal(best, estimated) {
		return best, nil
	}
	picks := []pick{best, estimated}
	values, err := s.try(ctx, picks, s.share(challengePct)/(len(picks)*s.fullTrial), s.fullTrial)
	if err != nil {
		return nil, err
	}
	if gain := gainOver("", values[1], values[0]); gain.Percent > gain.NoisePercent {
		return best, nil
	}
	return estimated, nil
}

// byBetterEstimate picks by both ways to count a shared loss, and keeps the way that trials favour.
// Whether the first NAK silences the others depends on the timers and the delays.
func (s *searcher) byBetterEstimate(ctx context.Context, estimate func() pick) (pick, error) {
	s.repairsEachNAK = false
	silenced := estimate()
	s.repairsEachNAK = true
	unsilenced := estimate()
	better, err := s.ifClearlyBetter(ctx, silenced, unsilenced)
	s.repairsEachNAK = slices.Equal(better, unsilenced)
	return better, err
}

// lossesBelow adds up, for each node, the losses of the links that a server there would repair.
func (s *searcher) lossesBelow(isServer []bool) []float64 {
	tree := s.Scenario.Tree
	below := make([]float64, tree.Len())
	askers := make([]float64, tree.Len()) // who send their NAKs up the link above a node
	for v := tree.Len() - 1; v > 0; v-- {
		if isServer[v] || tree.IsReceiver(v) || !s.repairsEachNAK {
			askers[v] = 1
		}
		askers[tree.Parent(v)] += askers[v]
		below[tree.Parent(v)] += float64(tree.Link(v).Loss * askers[v])
		if !isServer[v] {
			below[tree.Parent(v)] += below[v]
		}
	}
	return below
}

// sparingSender makes each move, as far as they reach, that leaves the sender the fewest losses to repair.
func (s *searcher) sparingSender(p pick) pick {
	bySendersLosses := func(a, b pick) int {
		return cmp.Compare(s.lossesBelow(s.serverFlags(a))[0], s.lossesBelow(s.serverFlags(b))[0])
	}
	for range min(s.Change.Moves, mostGreedySteps) {
		moved := lists.Map(p, func(out int) pick { return s.filled(p.without(out), len(p)) })
		p = slices.MinFunc(s.withinReach(slices.Insert(moved, 0, p)), bySendersLosses)
	}
	return p
}

// byRepairsSpared orders the unused candidates by the losses that each would repair in place of the server above.
// Those that would spare the sender come first, as only its repairs share a rate with the data.
func (s *searcher) byRepairsSpared(p pick) []int {
	tree := s.Scenario.Tree
	isServer := s.serverFlags(p)
	lossBelow := s.lossesBelow(isServer)
	spared := make([]float64, tree.Len()) // of the sender's repairs
	isShielded := make([]bool, tree.Len())
	for v := 1; v < tree.Len(); v++ {
		isShielded[v] = isServer[v] || isShielded[tree.Parent(v)]
		if !isShielded[v] {
			spared[v] = lossBelow[v]
		}
	}
	unused := slices.DeleteFunc(slices.Clone(s.free), p.has)
	slices.SortStableFunc(unused, func(u, v int) int {
		return cmp.Or(cmp.Compare(spared[v], spared[u]), cmp.Compare(lossBelow[v], lossBelow[u]))
	})
	return unused
}
