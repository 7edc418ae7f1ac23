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
		Must(NewModel(tree, table4IntervalMs).Curve(Request{Method: Optimal, Servers: 1000}))
	}
}

func BenchmarkPlace100000Nodes(b *testing.B) {
	for _, generator := range []string{"powerlaw", "balanced"} {
		graph := Must(topology.Generate(topology.Recipe{Generator: generator, Nodes: 100000}))
		tree := Must(graph.Tree(topology.TreeOptions{}))
		for _, method := range []Method{Optimal, LongPath, MaxDelay, MaxDegree, Random} {
			b.Run(generator+"/"+string(method), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					Must(NewModel(tree, table4IntervalMs).Place(Request{Method: method, Servers: 1000}))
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
	for _, c := range recordedMIPs {
		b.Run(c.tree, func(b *testing.B) {
			m := recordedModel(c.tree)
			r := Request{Method: Optimal, Servers: c.servers}
			start := time.Now()
			_, err := Must(m.MakespanMIP(r)).Solve(b.Context(), 30*time.Second)
			glpkSeconds := time.Since(start).Seconds()
			unit := "glpsol-s"
			if err != nil {
				unit = "glpsol-s-unfinished"
			}
			for b.Loop() {
				Must(NewModel(m.tree, table4IntervalMs).Place(r))
			}
			ourSeconds := b.Elapsed().Seconds() / float64(b.N)
			b.ReportMetric(glpkSeconds, unit)
			b.ReportMetric(glpkSeconds/ourSeconds, "times-as-fast")
		})
	}
}
