package predict_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/placement"
	"pgmsim/topology"
)

const trees = 10

func reportPercents(b *testing.B, unit string, percents []float64) {
	b.ReportMetric(stat.Mean(percents, nil), "%"+unit)
	b.ReportMetric(slices.Max(percents), "%worst-"+unit)
}

// BenchmarkBesideSearch judges both placements on one long run, whose seed the search never saw.
// The search starts from the prediction's choice, so this measures what simulation can add to that.
// The search has all the cores, and the prediction one.
func BenchmarkBesideSearch(b *testing.B) {
	const packets = 100_000
	var percents []float64
	var predicting, searching time.Duration
	for i := range uint64(trees) {
		s := local(generated("powerlaw", table4Nodes, table4Loss, firstSeed+i))
		start := time.Now()
		placed := Must(predict.Place(b.Context(), predict.Request{Scenario: s, Servers: table4Servers}))
		predicting += time.Since(start)

		start = time.Now()
		found := Must(experiments.Search(b.Context(), experiments.SearchRequest{Scenario: s, Servers: table4Servers}))
		searching += time.Since(start)

		s.Seed = firstSeed + i
		ours := measure(b, withServers(s, placed.Servers), packets)
		theirs := measure(b, withServers(s, found.Servers), packets)
		percents = append(percents, percentOver(ours.MeanMs, theirs.MeanMs))
	}
	reportPercents(b, "over-search", percents)
	b.ReportMetric(predicting.Seconds()/trees, "predicted-s")
	b.ReportMetric(searching.Seconds()/trees, "search-s")
	b.ReportMetric(searching.Seconds()/predicting.Seconds(), "times-as-fast")
}

func BenchmarkBesideLongPath(b *testing.B) {
	const (
		nodes   = 1000
		servers = 50
		packets = 10_000
	)
	var percents, errors []float64
	var placing time.Duration
	for i := range uint64(trees) {
		s := under("local", generated("powerlaw", nodes, table4Loss, firstSeed+i), firstSeed+i)
		start := time.Now()
		placed := Must(predict.Place(b.Context(), predict.Request{Scenario: s, Servers: servers}))
		placing += time.Since(start)

		ours := measure(b, withServers(s, placed.Servers), packets)
		theirs := measure(b, withServers(s, placedBy(s, placement.LongPath, servers)), packets)
		percents = append(percents, percentOver(ours.MeanMs, theirs.MeanMs))
		errors = append(errors, percentOver(placed.Prediction.MeanMs, ours.MeanMs))
	}
	reportPercents(b, "over-longpath", percents)
	reportErrors(b, "error", errors)
	b.ReportMetric(placing.Seconds()/trees, "predicted-s")
}

// BenchmarkPlace100000Nodes includes the prediction for the answer. Every leaf receives.
func BenchmarkPlace100000Nodes(b *testing.B) {
	const mebibyte = 1 << 20
	for _, generator := range topology.Generators() {
		b.Run(generator, func(b *testing.B) {
			recipe := topology.Recipe{Generator: generator, Nodes: 100_000, Values: topology.Values{Seed: firstSeed}}
			tree := Must(Must(topology.Generate(recipe)).Tree(topology.TreeOptions{}))
			for b.Loop() {
				placed := Must(predict.Place(b.Context(), predict.Request{Scenario: local(tree), Servers: 1000}))
				if placed.Prediction == nil {
					b.Fatal(placed.Reason)
				}
			}
			// All that the process has ever taken from the system, which bounds its peak.
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/mebibyte, "MiB")
		})
	}
}

func BenchmarkPredictTable4(b *testing.B) {
	s := local(generated("powerlaw", table4Nodes, table4Loss, firstSeed))
	s.Servers = placedBy(s, placement.LongPath, table4Servers)
	b.ReportAllocs()
	for b.Loop() {
		Must(predict.Predict(b.Context(), s))
	}
}
