package placement

import (
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

func BenchmarkWholeCurve1000Nodes(b *testing.B) {
	tree := recordedModel("n1000.csv").tree
	for b.Loop() {
		Must(NewModel(tree, 16).Curve(Request{Method: Optimal, Servers: 1000}))
	}
}

func BenchmarkPlace100000Nodes(b *testing.B) {
	for _, generator := range []string{"powerlaw", "balanced"} {
		tree := Must(Must(topology.Generate(topology.Recipe{Generator: generator, Nodes: 100000})).Tree(topology.TreeOptions{}))
		for _, method := range []Method{Optimal, LongPath, MaxDelay, MaxDegree, Random} {
			b.Run(generator+"/"+string(method), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					Must(NewModel(tree, 16).Place(Request{Method: method, Servers: 1000}))
				}
			})
		}
	}
}

func BenchmarkPath2000Deep(b *testing.B) {
	m := pathModel(2000)
	b.ReportAllocs()
	for b.Loop() {
		Must(m.Place(Request{Method: Optimal, Servers: 50}))
	}
}

// BenchmarkBesideGLPK reports glpsol's time as a multiple of ours; a lower bound, if it ran out.
func BenchmarkBesideGLPK(b *testing.B) {
	Tool(b, "glpsol", "glpk-utils")
	for _, c := range []struct {
		tree    string
		servers int
	}{{"n25.csv", 3}, {"n50.csv", 5}, {"n100.csv", 5}, {"n200.csv", 10}, {"n1000.csv", 10}} {
		b.Run(c.tree, func(b *testing.B) {
			m, r := recordedModel(c.tree), Request{Method: Optimal, Servers: c.servers}
			start, unit := time.Now(), "glpsol-s"
			if _, err := Must(m.MakespanMIP(r)).Solve(b.Context(), 30*time.Second); err != nil {
				unit = "glpsol-s-unfinished"
			}
			glpk := time.Since(start).Seconds()
			for b.Loop() {
				Must(NewModel(m.tree, 16).Place(r))
			}
			b.ReportMetric(glpk, unit)
			b.ReportMetric(glpk*float64(b.N)/b.Elapsed().Seconds(), "times-as-fast")
		})
	}
}
