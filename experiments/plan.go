package experiments

import (
	"crypto/sha256"
	"encoding/hex"
	"iter"
	"slices"
	"strconv"
	"strings"

	"pgmsim/experiments/internal/config"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/sim"
)

// resultsRevision is part of every run id. Raise it with any change that alters
// a result, so that old runs are redone instead of mixed with new ones.
const resultsRevision = "1"

// point returns a sweep point, with its topology file known by content.
func (e *Experiment) point(i int) (*config.Point, error) {
	p := e.config.Point(i)
	if at := slices.IndexFunc(p.Parameters, func(x config.Parameter) bool { return x.Key == "topology.file" }); at >= 0 {
		in, err := e.input(p.Topology)
		if err != nil {
			return nil, err
		}
		p.Parameters[at].Value = "sha256:" + in.digest
	}
	return p, nil
}

func runIDs(p *config.Point) []string {
	lines := make([]string, len(p.Parameters))
	for i, x := range p.Parameters {
		lines[i] = x.Key + "=" + x.Value + "\n"
	}
	slices.Sort(lines)
	common, ids := sha256.Sum256([]byte(resultsRevision+"\n"+strings.Join(lines, ""))), make([]string, p.Repeat)
	for repetition := range ids {
		sum := sha256.Sum256(strconv.AppendInt(common[:], int64(repetition), 10))
		// The letter keeps a spreadsheet from reading 12e45... as a number.
		ids[repetition] = "r" + hex.EncodeToString(sum[:8])
	}
	return ids
}

func (e *Experiment) makePlan() (err error) {
	s := e.first
	e.plan = &pb.Plan{
		Name: s.Name, Description: s.Description, SweptKeys: e.config.SweptKeys(),
		Outputs: &pb.Outputs{Packets: s.Output.Packets, Receivers: s.Output.Receivers, Deliveries: s.Output.Deliveries, Report: s.Output.Report},
	}
	if s.Plot.X != "" {
		if e.plan.Plot = (&pb.Plot{X: s.Plot.X, Y: s.Plot.Y, Panels: s.Plot.Panels}); len(s.Plot.Y) == 0 && s.Plot.X != record.BySeq {
			e.plan.Plot.Y = []string{map[bool]string{true: "mean_makespan_ms", false: "model_makespan_ms"}[s.Simulate]}
		}
	}
	seen := map[string]bool{}
	for i := range e.config.Points() {
		p, err := e.point(i)
		if err != nil {
			return err
		}
		if err := p.Scenario.Check(); err != nil {
			return e.fail(p, 0, err)
		}
		ids := runIDs(p)
		if seen[ids[0]] {
			return e.fail(p, 0, badinput.Errorf("two of the swept files hold the same network; remove one"))
		}
		seen[ids[0]], e.plan.Points = true, append(e.plan.Points, &pb.Point{Values: p.Values, RunIds: ids})
	}
	e.plan.ConfigYaml, err = e.config.YAML(e.inputs.copies())
	return err
}

// A Run is one simulation that an experiment asks for.
type Run struct {
	ID         string
	Values     []string // of the swept keys
	Repetition int      // from 0

	point int
}

// A position is a Run in 8 bytes, for lists of a million.
type position struct{ point, repetition int32 }

func (e *Experiment) runAt(at position) Run {
	p := e.plan.Points[at.point]
	return Run{p.RunIds[at.repetition], p.Values, int(at.repetition), int(at.point)}
}

// SweptKeys returns the keys under sweep.
func (e *Experiment) SweptKeys() []string { return slices.Clone(e.plan.GetSweptKeys()) }

// A Shard is the Index-th of Count even parts of the runs. The zero Shard is all of them.
type Shard struct{ Index, Count int }

// Runs yields a shard's runs in the order of runs.csv.
func (e *Experiment) Runs(shard Shard) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for i, p := range e.plan.GetPoints() {
			for repetition, id := range p.RunIds {
				if (i*len(p.RunIds)+repetition)%max(shard.Count, 1) == shard.Index && !yield(Run{id, p.Values, repetition, i}) {
					return
				}
			}
		}
	}
}

// seedFor gives all points of a repetition the same streams, so comparisons are paired.
func seedFor(p *config.Point, repetition int, purpose string) uint64 {
	return uint64(sim.NewStream(p.Seed).At(uint64(repetition)).Named(purpose))
}
