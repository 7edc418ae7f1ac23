package pgm

import (
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func BenchmarkRun(b *testing.B) {
	for _, c := range []struct{ folder, name, profile string }{
		{"random", "table4-longpath", "ns2"},
		{"random", "table4-longpath", "local"},
		{"speed", "n1000", "ns2"},
		{"speed", "n1000", "local"},
	} {
		b.Run(c.name+"/"+c.profile, func(b *testing.B) {
			s := loadCase(Path("testdata", "ns2", c.folder, c.name+".json"), c.profile)
			var crossings int64
			b.ReportAllocs()
			for s.Seed = 0; b.Loop(); s.Seed++ {
				for _, count := range Must(Run(b.Context(), s)).Crossings {
					crossings += count
				}
			}
			b.ReportMetric(float64(crossings)/float64(b.N), "links/op")
			b.ReportMetric(float64(b.Elapsed())/float64(crossings), "ns/link")
		})
	}
}
