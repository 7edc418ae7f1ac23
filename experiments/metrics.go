package experiments

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/placement"
)

// measure sums up a simulation. Makespans are over complete packets.
func measure(r *pgm.Result, m *pb.Metrics) {
	makespans := make([]float64, 0, len(r.Packets))
	for _, p := range r.Packets {
		if p.Missing == 0 {
			makespans = append(makespans, p.Makespan.Ms())
		}
	}
	if n := len(makespans); n > 0 {
		slices.Sort(makespans)
		m.MeanMakespanMs, m.MedianMakespanMs = new(stat.Mean(makespans, nil)), new((makespans[(n-1)/2]+makespans[n/2])/2)
		m.P99MakespanMs, m.MaxMakespanMs = new(stat.Quantile(0.99, stat.Empirical, makespans, nil)), new(makespans[n-1])
	}
	means, counts := make([]float64, len(r.Receivers)), make([]float64, len(r.Receivers))
	for i, receiver := range r.Receivers {
		means[i], counts[i] = receiver.MeanDelayMs, float64(receiver.Delivered)
	}
	m.MeanDelayMs = record.Number(stat.Mean(means, counts))
	// A receiver that got nothing is the worst, and has no mean.
	if slices.Min(counts) > 0 {
		m.WorstReceiverMeanMs = new(slices.Max(means))
		m.MeasuredOverModel = record.Number(*m.WorstReceiverMeanMs / m.GetModelMakespanMs())
	}
	m.SentPackets, m.UnsentPackets = record.Number(len(r.Packets)), record.Number(r.Unsent)
	m.IncompletePackets, m.ThroughputKbps = record.Number(len(r.Packets)-len(makespans)), record.Number(r.ThroughputBps/1e3)
	if r.CutShortAt > 0 {
		m.CutShortAtMs = new(r.CutShortAt.Ms())
	}
	count := record.Number[int64]
	m.SenderNaks, m.SenderRdata, m.TotalNaks, m.TotalRdata = count(r.SenderNAKs), count(r.SenderRepairs), count(r.NAKs), count(r.Repairs)
	m.RepairTrafficBytes, m.QueueDrops = count(r.RecoveryBytes), count(r.QueueDrops)
	m.LostWindow, m.LostStore, m.LostDrain = count(r.Lost.Window), count(r.Lost.Store), count(r.Lost.Drain)
	m.LostNcfRetries, m.LostDataRetries, m.LostUnnoticed = count(r.Lost.NCFRetries), count(r.Lost.DataRetries), count(r.Lost.Unnoticed)
}

// measureModel fills in what needs no simulation.
func (j *job) measureModel(ctx context.Context, modelMs float64, run *pb.Run, note func(string)) error {
	m, tree := run.Metrics, j.built.tree
	m.ModelMakespanMs, m.FloorMs = record.Number(modelMs), record.Number(j.model.FloorMs())
	m.Servers, m.Candidates = record.Number(len(j.scenario.Servers)), record.Number(len(tree.Candidates()))
	m.Receivers = record.Number(tree.Len() - 1 - int(*m.Candidates))
	if j.found != nil {
		recordGains(j.found, m)
	}
	if math.IsInf(modelMs, 0) {
		return nil
	}
	// The comparisons are for as many servers as were placed.
	same := j.request
	if same.Servers = len(j.scenario.Servers); j.Placement.Method == "" {
		same.Fixed = nil
	}
	if j.Compare {
		if err := j.compare(same, modelMs, m); err != nil {
			return err
		}
	}
	if !j.Bounds {
		return nil
	}
	err := j.bound(ctx, same, modelMs, m)
	if errors.Is(err, placement.ErrNoSolver) || errors.Is(err, placement.ErrTimeLimit) {
		note("LP bounds are absent, and will be tried again by the next run in this folder: " + err.Error())
		run.LacksBound, err = true, nil
	}
	return err
}

func (j *job) compare(r placement.Request, modelMs float64, m *pb.Metrics) error {
	fewest := func(method placement.Method, targetMs float64) (*float64, error) {
		r.Method = method
		servers, err := j.model.Fewest(r, targetMs)
		return record.Number(servers), err
	}
	makespanBy := func(method placement.Method) (float64, error) {
		r.Method = method
		servers, err := j.model.Place(r)
		ms, _ := j.model.MakespanMs(servers)
		return ms, err
	}
	optimalMs, err := makespanBy(placement.Optimal)
	if err != nil {
		return err
	}
	m.OptimalMakespanMs, m.ModelOverOptimal = record.Number(optimalMs), record.Number(modelMs/optimalMs)
	if m.FewestServers, err = fewest(placement.Optimal, modelMs); err != nil {
		return err
	}
	if method := j.request.Method; method != placement.None && method != placement.All && !j.searches() {
		var floorMs float64
		if floorMs, err = makespanBy(placement.All); err == nil {
			m.ServersToFloor, err = fewest(method, floorMs)
		}
	}
	return err
}

func (j *job) bound(ctx context.Context, r placement.Request, modelMs float64, m *pb.Metrics) error {
	solve := func(mip *placement.MIP, err error) (float64, error) {
		if err != nil {
			return 0, err
		}
		return mip.Bound(ctx, cmp.Or(time.Duration(j.TimeLimit), time.Minute))
	}
	leastMs, err := solve(j.model.MakespanMIP(r))
	if err != nil {
		return err
	}
	m.LpMakespanMs, m.ModelOverLp = record.Number(leastMs), record.Number(modelMs/leastMs)
	leastServers, err := solve(j.model.ServersMIP(r, modelMs))
	if err != nil {
		return err
	}
	m.LpServers, m.ServersOverLp = record.Number(leastServers), record.Number(*m.Servers/leastServers)
	return nil
}

func recordGains(found *Found, m *pb.Metrics) {
	for _, g := range found.Gains {
		gain, noise := record.Number(g.Percent), record.Number(g.NoisePercent)
		switch g.Over {
		case placement.LongPath:
			m.GainOverLongpathPct, m.NoiseOverLongpathPct = gain, noise
		case placement.MaxDelay:
			m.GainOverMaxdelayPct, m.NoiseOverMaxdelayPct = gain, noise
		case placement.MaxDegree:
			m.GainOverMaxdegreePct, m.NoiseOverMaxdegreePct = gain, noise
		case placement.Optimal:
			m.GainOverOptimalPct, m.NoiseOverOptimalPct = gain, noise
		}
	}
}
