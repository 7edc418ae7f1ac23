package results

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/plot/vg"

	"pgmsim/internal/chart"
	"pgmsim/internal/column"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// This file makes output folders from made-up figures, so that the tests know every answer beforehand.

var nan, inf = math.NaN(), math.Inf(1)

// The 95% interval of the three values m-d, m and m+d has the half-width halfOf3 * d: Student's 4.3027 over √3.
const halfOf3 = 2.48413771

func around(mean, step float64) []float64 { return []float64{mean - step, mean, mean + step} }

// A madeUp experiment has a record for each run, which a test may fill, or set to nil.
type madeUp struct {
	*pb.Plan
	cures   []*pb.Cure
	records [][]*pb.Record // by point, and then by repetition
}

// sweepOf takes axes such as "placement.method=random longpath", of which the last varies fastest.
func sweepOf(repeat int, axes ...string) *madeUp {
	m := &madeUp{Plan: &pb.Plan{Name: "made-up", Points: []*pb.Point{{}}, Outputs: &pb.Outputs{}}}
	for _, axis := range axes {
		key, values, _ := strings.Cut(axis, "=")
		m.SweptKeys = append(m.SweptKeys, key)
		var points []*pb.Point
		for _, p := range m.Points {
			for value := range strings.FieldsSeq(values) {
				points = append(points, &pb.Point{Values: append(append([]string{}, p.Values...), value)})
			}
		}
		m.Points = points
	}
	m.records = make([][]*pb.Record, len(m.Points))
	for i, p := range m.Points {
		for repetition := range repeat {
			run := &pb.Run{
				Id: fmt.Sprintf("p%dr%d", i, repetition), Repetition: uint32(repetition), Metrics: &pb.Metrics{},
				Holds: &pb.Outputs{Packets: true, Receivers: true, Deliveries: true, Report: true},
			}
			p.RunIds = append(p.RunIds, run.Id)
			m.records[i] = append(m.records[i], &pb.Record{Run: run})
		}
	}
	return m
}

// numbered gives a key the values 1 to count.
func numbered(key string, count int) string {
	axis := key + "="
	for i := range count {
		axis += fmt.Sprint(i+1, " ")
	}
	return axis
}

// set takes a value for each repetition of a point, or one for all. NaN leaves a figure out.
func (m *madeUp) set(point int, name string, values ...float64) *madeUp {
	positionOf(name) // which refuses a misspelt one
	for i, r := range m.records[point] {
		column.Set(r.Run.Metrics, name, values[i%len(values)])
	}
	return m
}

// each takes a value for each point, or one for all.
func (m *madeUp) each(name string, values ...float64) *madeUp {
	for point := range m.records {
		m.set(point, name, values[point%len(values)])
	}
	return m
}

// simulated has each run send 1,000 packets to 4 receivers, and lose none.
func (m *madeUp) simulated() *madeUp {
	m.each("sent_packets", 1000).each("unsent_packets", 0).each("incomplete_packets", 0)
	return m.each("receivers", 4).each("app_offered", 4000).each("app_lost", 0)
}

func (m *madeUp) loses(point int, packets, deliveries float64) *madeUp {
	return m.set(point, "incomplete_packets", packets).set(point, "app_lost", deliveries)
}

func (m *madeUp) lacks(point, repetition int) *madeUp {
	m.records[point][repetition] = nil
	return m
}

// keepsOnly spares a test of a large sweep most of its files.
func (m *madeUp) keepsOnly(points int) *madeUp {
	m.records = m.records[:points]
	return m
}

func (m *madeUp) with(key, value string) *madeUp {
	for _, records := range m.records {
		for _, r := range records {
			r.Run.Parameters = append(r.Run.Parameters, &pb.Parameter{Key: key, Value: value})
		}
	}
	return m
}

func (m *madeUp) plots(x string, y ...string) *madeUp {
	m.Plot = &pb.Plot{X: x, Y: y}
	return m
}

func (m *madeUp) against(key, value string) *madeUp {
	m.Baseline = &pb.Parameter{Key: key, Value: value}
	return m
}

func (m *madeUp) reported() *madeUp {
	m.Outputs.Report = true
	return m
}

func (m *madeUp) writeTo(t *testing.T, dir string) string {
	t.Helper()
	folder := record.Folder(dir)
	Must(folder.Adopt(t.Context(), m.Plan))
	for _, cure := range m.cures {
		noError(t, folder.AddCure(t.Context(), cure))
	}
	for _, records := range m.records {
		for _, r := range records {
			if r != nil {
				w := Must(folder.Create(r.Run.Id))
				noError(t, w.Put(&pb.Record{
					ReceiverIds: r.ReceiverIds, Deliveries: r.Deliveries, Packets: r.Packets,
					Receivers: r.Receivers, Drawing: r.Drawing, Story: r.Story,
				}))
				noError(t, w.Commit(r.Run))
			}
		}
	}
	return dir
}

func (m *madeUp) build(t *testing.T) *Summary {
	t.Helper()
	return Must(Build(t.Context(), m.writeTo(t, t.TempDir())))
}

// summary is build without the drawing, which takes most of the time.
func (m *madeUp) summary(t *testing.T) *Summary {
	t.Helper()
	s := newSummary(m.writeTo(t, t.TempDir()), m.Plan)
	noError(t, s.writeTables(t.Context(), record.Folder(s.dir)))
	noError(t, s.findCures(record.Folder(s.dir)))
	return s
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 0), cmpopts.EquateNaNs(), cmpopts.EquateEmpty(),
		cmp.Transformer("points", vg.Length.Points), cmpopts.IgnoreUnexported(chart.Figure{}, chart.Panel{}),
		cmp.AllowUnexported(answer{}, baseline{}, ruling{}))
	if diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// rowsOf has a line for each row of a view, with a bar between its cells.
func rowsOf(v view) []string {
	var rows []string
	for _, row := range v.Rows {
		var cells []string
		for _, c := range row.Cells {
			cells = append(cells, c.Text+c.After)
		}
		rows = append(rows, strings.Join(cells, " | "))
	}
	return rows
}

const (
	makespan   = "mean_makespan_ms"
	model      = "model_makespan_ms"
	serversKey = "placement.servers"

	twoMethods   = methodKey + "=random longpath"
	threeMethods = methodKey + "=random longpath maxdelay"
	twoProfiles  = profileKey + "=local ns2"
)
