package pgm

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
	"pgmsim/topology"
)

// An ns2Case is a case recorded from ns-2.
type ns2Case struct {
	Tree      string              `json:"tree"`
	Servers   []int               `json:"servers"`
	Packets   int                 `json:"packets"`
	BackoffMs float64             `json:"backoff_ms"`
	Drops     [][]json.RawMessage `json:"drops"`
}

func loadCase(path, profile string) Scenario {
	c := ns2Case{Packets: 1875, BackoffMs: 30}
	if err := json.Unmarshal([]byte(Text(path)), &c); err != nil {
		panic(err)
	}
	g := Must(topology.Read(filepath.Join(filepath.Dir(path), c.Tree), topology.ReadOptions{}))
	s := scenario(Must(g.Tree(topology.TreeOptions{})), profile, c.Packets)
	if profile == "ns2" {
		s.Settings.NAKBackoff = sim.FromMs(c.BackoffMs)
	}
	for _, id := range c.Servers {
		s.Servers = append(s.Servers, Must(s.Tree.Find(fmt.Sprint(id))))
	}
	for _, d := range c.Drops {
		kind := slices.Index([]string{`"ODATA"`, `"RDATA"`, `"NCF"`, `"SPM"`, `"NAK"`}, string(d[2]))
		s.drop(string(d[0]), string(d[1]), Kind(kind), Row{"": string(d[3])}.Int(""))
	}
	return s
}

// table4 is the recorded case of that placement.
func table4(placement, profile string) Scenario {
	return loadCase(Path("testdata", "ns2", "random", "table4-"+placement+".json"), profile)
}

func TestExactCasesMatchNS2(t *testing.T) {
	paths := Must(filepath.Glob(Path("testdata", "ns2", "exact", "*.json")))
	if len(paths) != 20 {
		t.Fatalf("found %d cases", len(paths))
	}
	worst := 0.0
	for _, path := range paths {
		_, got := simulate(t, loadCase(path, "ns2"))
		want := Table(t, strings.TrimSuffix(path, "json")+"expected.csv")
		if len(got) != len(want) {
			t.Errorf("%s: %d deliveries, ns-2 has %d", filepath.Base(path), len(got), len(want))
		}
		for _, row := range want {
			delay, ok := got[delivery{row.Int("seq"), row["receiver"]}]
			off := math.Abs(delay.Ms() - row.Float("delay_ms"))
			worst = max(worst, off)
			if !ok || off > 0.005 {
				t.Errorf("%s: %.3f ms where ns-2 has %v", filepath.Base(path), delay.Ms(), row)
			}
		}
	}
	t.Logf("largest difference: %.4f ms", worst)
}

func statistics(r *Result) map[string]float64 {
	var makespans, means, counts []float64
	for _, p := range r.Packets {
		if p.Missing == 0 {
			makespans = append(makespans, p.Makespan.Ms())
		}
	}
	for _, receiver := range r.Receivers {
		means = append(means, receiver.MeanDelayMs)
		counts = append(counts, float64(receiver.Delivered))
	}
	slices.Sort(makespans)
	return map[string]float64{
		"mean_delay_ms":          stat.Mean(means, counts),
		"worst_receiver_mean_ms": slices.Max(means),
		"mean_makespan_ms":       stat.Mean(makespans, nil),
		"median_makespan_ms":     stat.Quantile(0.5, stat.Empirical, makespans, nil),
		"incomplete_packets":     float64(len(r.Packets) - len(makespans)),
		"sender_naks":            float64(r.SenderNAKs),
		"sender_rdata":           float64(r.SenderRepairs),
	}
}

func overSeeds(t *testing.T, s Scenario, seeds uint64) map[string][]float64 {
	samples := map[string][]float64{}
	for s.Seed = range seeds {
		for name, value := range statistics(Must(Run(t.Context(), s))) {
			samples[name] = append(samples[name], value)
		}
	}
	return samples
}

func TestRandomCasesMatchNS2(t *testing.T) {
	const seeds = 40
	samples := map[string]map[string][]float64{}
	for _, row := range Table(t, Path("testdata", "ns2", "random", "expected.csv")) {
		if samples[row["case"]] == nil {
			placement := strings.TrimPrefix(row["case"], "table4-")
			samples[row["case"]] = overSeeds(t, table4(placement, "ns2"), seeds)
		}
		mean, variance := stat.MeanVariance(samples[row["case"]][row["metric"]], nil)
		theirVariance := row.Float("sd") * row.Float("sd")
		errors := (mean - row.Float("mean")) / math.Sqrt(variance/seeds+theirVariance/row.Float("runs"))
		t.Logf("%s %s: %.3f against %s, %+.1f standard errors", row["case"], row["metric"], mean, row["mean"], errors)
		if !(math.Abs(errors) <= 4) {
			t.Fail()
		}
	}
}
