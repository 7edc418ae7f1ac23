package tune

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"pgmsim/experiments"
	"pgmsim/internal/base/units"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// A question has its goals twice: as tune reads them, and as bounds that the test applies itself.
type question struct {
	goals    []string
	atMost   map[string]float64
	minimize string
}

// A sweep is the summary.csv of all runs of a space, which is what tune is held against.
type sweep struct {
	experiment *experiments.Experiment
	rows       []Row
	packets    float64
}

func runSweep(t testing.TB, config string, sets ...string) sweep {
	t.Helper()
	dir := t.TempDir()
	sets = append(sets, "output={packets: false, receivers: false, report: false}")
	s := sweep{experiment: Must(experiments.Load(config, sets...))}
	Must(Must(s.experiment.Prepare(t.Context(), experiments.Options{Dir: dir})).Run(t.Context()))
	Must(results.Build(t.Context(), dir))
	s.rows = Table(t, filepath.Join(dir, "summary.csv"))
	for _, row := range s.rows {
		s.packets += row.Float("sent_packets") * row.Float("runs")
	}
	return s
}

func (q question) isMetBy(row Row) bool {
	for column, bound := range q.atMost {
		if row[column] == "" || row.Float(column) > bound {
			return false
		}
	}
	return true
}

func (q question) costOf(row Row) float64 {
	cost, _, ok := units.Quantity(row[q.minimize])
	if !ok {
		return math.Inf(1)
	}
	return cost
}

// meeting returns the rows that meet the goals, the cheapest first.
func (s sweep) meeting(q question) []Row {
	rows := slices.DeleteFunc(slices.Clone(s.rows), func(row Row) bool { return !q.isMetBy(row) })
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(q.costOf(a), q.costOf(b)) })
	return rows
}

func (s sweep) rowOf(a *Answer) Row {
	return s.rows[slices.IndexFunc(s.rows, func(row Row) bool {
		return !slices.ContainsFunc(a.Keys, func(key string) bool { return row[key] != a.Settings[key] })
	})]
}

// BenchmarkBesideTheSweep asks three questions of each of three spaces of 500 points. -v shows the answers.
func BenchmarkBesideTheSweep(b *testing.B) {
	for _, space := range []struct {
		name      string
		config    string
		sets      []string
		questions []question
	}{
		{
			name: "table4", config: "search",
			sets: []string{"repeat=5", "protocol.fec_group=16", "sweep={placement.servers: 1..20, " +
				"protocol.fec_proactive: 0..4, protocol.nak_backoff: [0ms, 5ms, 10ms, 30ms, 100ms]}"},
			questions: []question{
				{
					goals:  []string{"mean_makespan_ms<=200"},
					atMost: map[string]float64{"mean_makespan_ms": 200}, minimize: "carried_bytes",
				},
				{
					goals:  []string{"app_p99_ms<=350", "sender_naks<=2000"},
					atMost: map[string]float64{"app_p99_ms": 350, "sender_naks": 2000}, minimize: "servers",
				},
				{
					goals:  []string{"servers<=8", "sender_parity<=250"},
					atMost: map[string]float64{"servers": 8, "sender_parity": 250}, minimize: "app_p99_ms",
				},
			},
		},
		{
			name: "feed", config: "feed",
			sets: []string{"traffic.duration=2s", "protocol.fec_group=32", "sweep={" +
				"protocol.window: [10ms, 20ms, 30ms, 50ms, 100ms, 200ms, 500ms, 1s, 2s, 10s], " +
				"protocol.rate_limit: 60Mbps..300Mbps step 10Mbps, protocol.fec_proactive: [0, 1]}"},
			questions: []question{
				{
					goals:  []string{"app_p999_ms<=150", "app_lost=0"},
					atMost: map[string]float64{"app_p999_ms": 150, "app_lost": 0}, minimize: "protocol.rate_limit",
				},
				{
					goals:  []string{"app_p999_ms<=150", "app_lost=0"},
					atMost: map[string]float64{"app_p999_ms": 150, "app_lost": 0}, minimize: "protocol.window",
				},
				{
					goals:  []string{"app_p99_ms<=60", "app_lost=0"},
					atMost: map[string]float64{"app_p99_ms": 60, "app_lost": 0}, minimize: "carried_bytes",
				},
			},
		},
		{
			name: "openpgm", config: "search",
			sets: []string{"repeat=5", "protocol.profile=openpgm",
				"topology={nodes: 50, receivers: all, loss: 0.001..0.02, seed: 7}", "traffic.duration=30s",
				"sweep={protocol.window: [50, 100, 200, 400, 800], " +
					"protocol.rate_limit: [600kbps, 800kbps, 1Mbps, 3Mbps], " +
					"protocol.data_wait: [50ms, 100ms, 200ms, 500ms, 2s], " +
					"protocol.nak_backoff: [5ms, 10ms, 25ms, 50ms, 100ms]}",
				"placement.method=none"},
			questions: []question{
				{
					goals:  []string{"app_p999_ms<=3000", "app_lost=0"},
					atMost: map[string]float64{"app_p999_ms": 3000, "app_lost": 0}, minimize: "repair_traffic_bytes",
				},
				{
					goals:  []string{"app_mean_ms<=150", "app_lost=0"},
					atMost: map[string]float64{"app_mean_ms": 150, "app_lost": 0}, minimize: "sender_naks",
				},
				{
					goals:  []string{"app_lost=0"},
					atMost: map[string]float64{"app_lost": 0}, minimize: "app_mean_ms",
				},
			},
		},
	} {
		b.Run(space.name, func(b *testing.B) {
			s := runSweep(b, space.config, space.sets...)
			var shares []float64
			for _, q := range space.questions {
				shares = append(shares, s.compare(b, q))
			}
			b.ReportMetric(slices.Max(shares), "%worst-packets")
		})
	}
}

// compare logs both answers, and returns tune's share of the sweep's packets, in percent.
func (s sweep) compare(b *testing.B, q question) float64 {
	const percent = 100
	a := Must(Run(b.Context(), s.experiment, Request{Goals: q.goals, Minimize: q.minimize}))
	share := percent * float64(a.SimulatedPackets) / s.packets
	meeting := s.meeting(q)
	b.Logf("%v, least %s: %d of %d points meet it. Tune: met %v, %v, %.1f%% of the packets, %d failed confirmations",
		q.goals, q.minimize, len(meeting), len(s.rows), a.Met, a.Settings, share, a.Unconfirmed)
	if len(meeting) > 0 {
		b.Logf("  its cost in the sweep is %s, and the least is %s ± %s",
			s.rowOf(a)[q.minimize], meeting[0][q.minimize], cmp.Or(meeting[0][q.minimize+"_ci95"], "0"))
	}
	if a.Met && !q.isMetBy(s.rowOf(a)) {
		b.Errorf("the sweep says that %v misses the goals", a.Settings)
	}
	return share
}
