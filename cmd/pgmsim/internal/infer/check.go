package infer

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/parallel"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// checkedDeliveries bounds the work of the check, over all of its runs.
const checkedDeliveries = 30_000_000

// A check is the config's runs beside the captures.
type check struct {
	runs, packets int
	figures       []comparison // one for each of the observed
	naks          map[*node]comparison
	isCutShort    bool
}

// A comparison is one figure, as observed and as simulated.
type comparison struct {
	observed, simulated float64
	// spread is how far a real session may lie from the runs' mean, 19 times in 20.
	spread  float64
	differs bool
}

// tolerance is the share by which a figure may miss, however little noise there is.
const tolerance = 0.05

// An outcome is one run's, with its counts scaled to the whole session.
type outcome struct {
	figures    figures
	naks       map[string]float64 // by receiver
	isCutShort bool
}

// runCheck simulates the config in a folder. Of a long session, it takes only the start.
func (n *Inference) runCheck(ctx context.Context, configPath string) (*check, error) {
	total := len(n.session.Packets)
	c := &check{runs: n.repetitions(), naks: map[*node]comparison{}}
	c.packets = min(total, checkedDeliveries/(c.runs*len(n.network.leaves())))
	var sets []string
	if c.packets < total {
		sets = []string{fmt.Sprint("traffic.packets=", c.packets), "hosts="}
	}
	e, err := experiments.Load(configPath, sets...)
	if err != nil {
		return nil, err
	}
	runs := slices.Collect(e.Runs(experiments.Shard{}))
	outcomes := make([]outcome, len(runs))
	share := float64(c.packets) / float64(total)
	progress := func(done float64) { n.request.Progress("check", done) }
	progress(0)
	err = parallel.Do(ctx, n.request.Workers, len(runs), progress, func(ctx context.Context, i int) error {
		s, err := e.Scenario(ctx, runs[i].ID)
		if err == nil {
			outcomes[i], err = n.simulate(ctx, s, c.packets)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	c.isCutShort = slices.ContainsFunc(outcomes, func(o outcome) bool { return o.isCutShort })
	observed := n.observed()
	for _, f := range figureTable {
		values := lists.Map(outcomes, func(o outcome) float64 { return f.of(&o.figures) })
		compared := compare(f.of(&observed), values, share, f.isCount, len(figureTable))
		if n.isLowerBound(f) && compared.simulated > compared.observed {
			compared.differs = false
		}
		c.figures = append(c.figures, compared)
	}
	heard := lists.Filter(n.network.leaves(), func(v *node) bool { return v.witness != nil && len(v.witness.asks) > 0 })
	for _, leaf := range heard {
		values := lists.Map(outcomes, func(o outcome) float64 { return o.naks[leaf.name] })
		c.naks[leaf] = compare(float64(leaf.witness.NAKs), values, share, true, len(heard))
	}
	return c, nil
}

// simulate measures delays only at the receivers whose captures give them.
func (n *Inference) simulate(ctx context.Context, s pgm.Scenario, packets int) (outcome, error) {
	const memoryBytes = 200 << 20
	s.MemoryBytes = memoryBytes
	delays := observe.NewDelays(packets)
	isTimed := make([]bool, s.Tree.Len())
	copies := make([]uint16, packets)
	if n.session.Delays != nil {
		for _, leaf := range lists.Filter(n.network.leaves(), (*node).isTimed) {
			v, _ := s.Tree.Find(leaf.name) // the tree is this network's
			isTimed[v] = true
		}
		s.OnDelivery = func(seq, receiver int, delay sim.Time) {
			if isTimed[receiver] && seq < packets {
				delays.Add(int32(seq), delay)
				copies[seq]++
			}
		}
	}
	incomplete := 0
	s.OnPacket = func(seq int, p pgm.PacketResult) {
		if p.Missing == 0 || seq >= packets {
			return
		}
		incomplete++
		if n.session.Delays != nil && int(copies[seq]) < n.session.Delays.Receivers {
			delays.Lose(int32(seq))
		}
	}
	result, err := pgm.Run(ctx, s)
	if err != nil {
		return outcome{}, err
	}
	scale := float64(len(n.session.Packets)) / float64(packets)
	o := outcome{naks: map[string]float64{}, isCutShort: result.CutShortAt > 0}
	// The publisher's capture drops NAKs and repairs as it drops data.
	seen := scale * (1 - n.session.MissedShare())
	o.figures = figures{
		sent:       scale * float64(result.Sent),
		naks:       seen * float64(result.SenderNAKs),
		asked:      seen * float64(result.SenderAsked),
		repairs:    seen * float64(result.SenderRepairs),
		parity:     seen * float64(result.SenderParity),
		incomplete: scale * float64(incomplete),
		makespans:  delays.Makespans(),
	}
	for _, r := range result.Receivers {
		o.naks[s.Tree.ID(r.Node)] = seen * float64(r.NAKs)
		if isTimed[r.Node] {
			o.figures.meanDelayMs += r.MeanDelayMs / float64(n.timedReceivers())
		}
	}
	return o, nil
}

func (v *node) isTimed() bool { return v.witness != nil && v.witness.Record.HasDelays() }

// compare takes the share of the session that each run has, and how many figures are compared at once.
func compare(observed float64, runs []float64, share float64, isCount bool, comparisons int) comparison {
	const significance = 0.05
	mean, deviation := stat.MeanStdDev(runs, nil)
	isExact := deviation == 0 && observed == mean
	if isCount && !isExact { // a few runs may all have the same small count, so take at least Poisson's noise
		deviation = max(deviation, math.Sqrt(max(mean, 1)/share))
	}
	count := float64(len(runs))
	standardError := deviation * math.Sqrt(share+1/count)
	t := distuv.StudentsT{Sigma: 1, Nu: count - 1}
	c := comparison{observed: observed, simulated: mean, spread: standardError * t.Quantile(1-significance/2)}
	const fewestDegrees = 9 // with fewer, Student's t over many figures would let nearly anything pass
	t.Nu = max(t.Nu, fewestDegrees)
	limit := max(c.spread, standardError*t.Quantile(1-significance/2/float64(comparisons)))
	miss := math.Abs(observed - mean)
	c.differs = miss > limit && miss > tolerance*observed || math.IsNaN(mean) && !math.IsNaN(observed)
	return c
}
