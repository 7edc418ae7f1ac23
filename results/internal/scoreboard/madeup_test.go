package scoreboard

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/column"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// This file makes the paper's parts from made-up figures on three networks.

const (
	networks   = 3
	heuristics = methodKey + "=random maxdelay maxdegree longpath"
)

var nan, inf = math.NaN(), math.Inf(1)

func around(mean, step float64) []float64 { return []float64{mean - step, mean, mean + step} }

// estimate is that of around(mean, step). Student's t is 4.3027 for three values, and their deviation is the step.
func estimate(mean, step float64) interval.Estimate {
	return interval.Estimate{Mean: mean, Half: 4.30265273 * step / math.Sqrt(networks), Count: networks}
}

// A madeUp part has records only of the runs that a test gives some figure.
type madeUp struct {
	plan    *pb.Plan
	records map[string]*pb.Record
	fixed   []*pb.Parameter // the keys that are not swept
}

// partOf takes axes such as "topology.nodes=100 200". A point goes by its values, as in "100 longpath".
func partOf(paper string, axes ...string) *madeUp {
	m := &madeUp{plan: &pb.Plan{Paper: paper, Points: []*pb.Point{{}}}, records: map[string]*pb.Record{}}
	for _, axis := range axes {
		key, values, _ := strings.Cut(axis, "=")
		m.plan.SweptKeys = append(m.plan.SweptKeys, key)
		var points []*pb.Point
		for _, p := range m.plan.Points {
			for value := range strings.FieldsSeq(values) {
				points = append(points, &pb.Point{Values: append(slices.Clone(p.Values), value)})
			}
		}
		m.plan.Points = points
	}
	for _, p := range m.plan.Points {
		for network := range networks {
			p.RunIds = append(p.RunIds, fmt.Sprint(strings.Join(p.Values, " "), "-", network))
		}
	}
	return m
}

func (m *madeUp) run(point string, network int) *pb.Record {
	id := fmt.Sprint(point, "-", network)
	if m.records[id] == nil {
		m.records[id] = &pb.Record{Run: &pb.Run{Id: id, Metrics: &pb.Metrics{SentPackets: new(100.0)}}}
	}
	return m.records[id]
}

// set takes a value for each network, or one for all.
func (m *madeUp) set(point, name string, values ...float64) *madeUp {
	for network := range networks {
		column.Set(m.run(point, network).Run.Metrics, name, values[network%len(values)])
	}
	return m
}

// sends gives a point's packets the same makespans on each network. An infinite one is incomplete.
func (m *madeUp) sends(point string, makespansMs ...float64) *madeUp {
	part := &pb.Packets{MakespanNs: make([]int64, len(makespansMs)), MissingReceivers: make([]uint32, len(makespansMs))}
	for i, ms := range makespansMs {
		if ms == inf {
			part.MissingReceivers[i] = 1
		} else {
			part.MakespanNs[i] = int64(ms * 1e6)
		}
	}
	for network := range networks {
		m.run(point, network).Packets = []*pb.Packets{part}
	}
	return m.set(point, "incomplete_packets", 0)
}

func (m *madeUp) lacks(point string, network int) *madeUp {
	delete(m.records, fmt.Sprint(point, "-", network))
	return m
}

func (m *madeUp) write(t *testing.T) Part {
	folder := record.Folder(t.TempDir())
	Must(folder.Adopt(t.Context(), m.plan))
	for id, r := range m.records {
		r.Run.Parameters = m.fixed
		w := Must(folder.Create(id))
		_ = w.Put(&pb.Record{Packets: r.Packets}) // Commit returns the error too
		if err := w.Commit(r.Run); err != nil {
			t.Fatal(err)
		}
	}
	return Part{Folder: folder, Plan: m.plan}
}

// checkCases compares the cases of the one claim whose statement has some words.
func (m *madeUp) checkCases(t *testing.T, words string, want ...Case) {
	t.Helper()
	claims := Must(Judge([]Part{m.write(t)}))
	claims = slices.DeleteFunc(claims, func(c Claim) bool { return !strings.Contains(c.Statement, words) })
	if len(claims) != 1 {
		t.Fatalf("%d claims have %q", len(claims), words)
	}
	check(t, words, claims[0].Cases, want)
}

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 1e-9), cmpopts.EquateNaNs()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
