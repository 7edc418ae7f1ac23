package results

import (
	"cmp"
	"math"
	"slices"

	"pgmsim/internal/record/pb"
)

// figures are what one receiver's application saw. NaN stands for none.
type figures struct{ meanMs, p99Ms, p999Ms, lost, naks float64 }

func figuresOf(all *pb.Receivers, i int) figures {
	if i >= len(all.AppP999Ms) {
		none := math.NaN()
		return figures{meanMs: none, p99Ms: none, p999Ms: none, lost: none, naks: none}
	}
	f := figures{
		meanMs: all.AppMeanMs[i],
		p99Ms:  all.AppP99Ms[i],
		p999Ms: all.AppP999Ms[i],
		lost:   float64(all.AppLost[i]),
		naks:   float64(all.Naks[i]),
	}
	if f.meanMs == 0 && f.lost > 0 { // nothing was delivered
		f.meanMs = math.NaN()
	}
	if f.p999Ms == 0 && i < len(all.AppExcused) && all.AppExcused[i] > 0 { // nothing was owed
		f.meanMs = math.NaN()
		f.p99Ms = math.NaN()
		f.p999Ms = math.NaN()
	}
	return f
}

// A figureSum adds up one receiver's runs. Those in which it was owed nothing have no delays.
type figureSum struct {
	figures
	runsWithDelays float64
}

func (s *figureSum) add(run figures) {
	s.lost += run.lost
	s.naks += run.naks
	if math.IsNaN(run.p999Ms) {
		return
	}
	s.runsWithDelays++
	s.meanMs += run.meanMs
	s.p99Ms += run.p99Ms
	s.p999Ms += run.p999Ms
}

func (s figureSum) over(runs int) figures {
	return figures{
		meanMs: s.meanMs / s.runsWithDelays,
		p99Ms:  s.p99Ms / s.runsWithDelays,
		p999Ms: s.p999Ms / s.runsWithDelays,
		lost:   s.lost / float64(runs),
		naks:   s.naks / float64(runs),
	}
}

// A ranking finds the worst receivers at each site of one sweep point. Its methods do nothing on nil.
type ranking struct {
	sites []*site // a single one without a name, if the receivers fall into none
	runs  int
	trees int

	tree *sameTree // the runs that are not ranked yet
}

// A sameTree is consecutive runs on one tree. Only there does a name mean the same receiver in each run.
type sameTree struct {
	digest     string
	repetition uint32 // the first
	runs       int
	ids        []string
	listed     []string // the site of each, if the config lists any
	modelMs    []float64
	sums       []figureSum
}

type site struct {
	name      string
	receivers int
	lost      float64  // by all its receivers in all runs
	worst     []ranked // the worst first
}

// A ranked receiver has its means over the runs on its tree.
type ranked struct {
	figures
	id         string
	repetition uint32
	runs       int
}

const mostRanked = 10

func (k *ranking) addRun(r *pb.Record) {
	if k == nil || len(r.Receivers.GetAppP999Ms()) == 0 {
		return
	}
	if k.tree != nil && (k.tree.digest != r.Run.TopologyDigest || !slices.Equal(k.tree.ids, r.ReceiverIds)) {
		k.rankTree(k.tree.siteNames())
	}
	if k.tree == nil {
		k.trees++
		k.tree = &sameTree{
			digest:     r.Run.TopologyDigest,
			repetition: r.Run.Repetition,
			ids:        r.ReceiverIds,
			listed:     r.Receivers.Site,
			modelMs:    r.Receivers.ModelDelayMs,
			sums:       make([]figureSum, len(r.ReceiverIds)),
		}
	}
	k.runs++
	k.tree.runs++
	for i := range k.tree.sums {
		k.tree.sums[i].add(figuresOf(r.Receivers, i))
	}
}

func (k *ranking) finish() {
	if k == nil || k.tree == nil {
		return
	}
	names := k.tree.siteNames()
	if names == nil && k.trees == 1 {
		names = sitesByDelay(k.tree.modelMs)
	}
	k.rankTree(names)
	slices.SortStableFunc(k.sites, func(a, b *site) int { return worseFirst(a.worst[0], b.worst[0]) })
}

// rankTree takes the site of each receiver, or nil.
func (k *ranking) rankTree(siteNames []string) {
	t := k.tree
	k.tree = nil
	sizes := map[*site]int{}
	for i, sum := range t.sums {
		name := ""
		if siteNames != nil {
			name = siteNames[i]
		}
		at := k.site(name)
		sizes[at]++
		at.receivers = max(at.receivers, sizes[at])
		at.lost += sum.lost
		at.offer(ranked{figures: sum.over(t.runs), id: t.ids[i], repetition: t.repetition, runs: t.runs})
	}
}

func (k *ranking) site(name string) *site {
	i := slices.IndexFunc(k.sites, func(s *site) bool { return s.name == name })
	if i >= 0 {
		return k.sites[i]
	}
	k.sites = append(k.sites, &site{name: name})
	return k.sites[len(k.sites)-1]
}

func worseFirst(a, b ranked) int {
	return cmp.Or(cmp.Compare(b.p999Ms, a.p999Ms), cmp.Compare(b.lost, a.lost), cmp.Compare(b.meanMs, a.meanMs))
}

func (s *site) offer(r ranked) {
	at := len(s.worst)
	for at > 0 && worseFirst(r, s.worst[at-1]) < 0 {
		at--
	}
	if at < mostRanked {
		s.worst = slices.Insert(s.worst, at, r)
		s.worst = s.worst[:min(len(s.worst), mostRanked)]
	}
}
