package experiments

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/record/pb"
)

// resultsRevision is part of every run id. Raise it with any change that alters
// a result, so that old runs are redone instead of mixed with new ones.
const resultsRevision = "4"

// point returns a sweep point, with its files and programs known by content.
func (e *Experiment) point(i int) (*config.Point, error) {
	p := e.config.Point(i)
	if slices.ContainsFunc(p.Parameters, func(x config.Parameter) bool { return x.Key == "topology.file" }) {
		in, err := e.input(p.Topology)
		if err != nil {
			return nil, err
		}
		p.Respell("topology.file", "sha256:"+in.digest)
	}
	if p.Replay.File != "" {
		if err := e.replayFile(p); err != nil {
			return nil, err
		}
	}
	return p, cmp.Or(e.versionSource(p), e.addOwnMethod(p))
}

func runIDs(p *config.Point) []string {
	const idBytes = 8
	lines := make([]string, len(p.Parameters))
	for i, x := range p.Parameters {
		lines[i] = x.Key + "=" + x.Value + "\n"
	}
	slices.Sort(lines)
	common := sha256.Sum256([]byte(resultsRevision + "\n" + strings.Join(lines, "")))
	ids := make([]string, p.Repeat)
	for repetition := range ids {
		sum := sha256.Sum256(strconv.AppendInt(common[:], int64(repetition), 10))
		// The letter keeps a spreadsheet from reading 12e45... as a number.
		ids[repetition] = "r" + hex.EncodeToString(sum[:idBytes])
	}
	return ids
}

func (e *Experiment) makePlan() error {
	points, err := e.planPoints()
	if err != nil {
		return err
	}
	resolved, err := e.config.YAML(e.inputs.copies())
	if err != nil {
		return err
	}
	e.plan = &pb.Plan{
		Name:        e.first.Name,
		Description: e.first.Description,
		ConfigYaml:  resolved,
		SweptKeys:   e.config.SweptKeys(),
		Points:      points,
		Outputs:     planOutputs(e.first, e.config.SweptKeys()),
		Plot:        planPlot(e.first),
		Baseline:    e.config.Baseline(),
		Warnings:    e.warnings,
		Paper:       e.first.Paper,
	}
	return nil
}

func (e *Experiment) planPoints() ([]*pb.Point, error) {
	var points []*pb.Point
	seen := map[string]bool{}
	for i := range e.config.Points() {
		p, err := e.point(i)
		if err != nil {
			return nil, err
		}
		first := Run{Values: p.Values}
		if err := e.recordSource(p, 0); err != nil {
			return nil, e.fail(first, err)
		}
		if err := p.Scenario.Check(); err != nil {
			return nil, e.fail(first, err)
		}
		ids := runIDs(p)
		if seen[ids[0]] {
			err := badinput.Errorf("two of the swept files hold the same network, or the same traffic; remove one")
			return nil, e.fail(first, err)
		}
		seen[ids[0]] = true
		points = append(points, &pb.Point{Values: p.Values, RunIds: ids})
	}
	return points, nil
}

func planOutputs(first *config.Point, sweptKeys []string) *pb.Outputs {
	o := first.Output
	return &pb.Outputs{
		Packets:    o.Packets,
		Receivers:  o.Receivers,
		Deliveries: o.Deliveries,
		Report:     o.Report,
		Finishes:   first.Scenario.Traffic.FileBytes > 0,
		Sites:      len(o.Sites) > 0 || slices.Contains(sweptKeys, "output.sites"),
	}
}
