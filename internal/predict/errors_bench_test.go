package predict_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/topology"
)

// These benchmarks measure errors, not time. Run them with -benchtime 1x, and with -v for each miss and refusal.

// firstSeed and those after it are for checking only. The prediction was built on lower ones.
const firstSeed = 2000

var profiles = []string{"local", "hrm"}

// An errorTable has the errors of several scenarios, in percent of what was measured.
type errorTable struct {
	mean      []float64
	median    []float64
	p99       []float64
	receivers []float64
	bytes     []float64
	misses    int // of the errors that the mean and p99 are held to
	refusals  int
}

func (l *errorTable) add(b *testing.B, name string, s pgm.Scenario) {
	const (
		nodePackets  = 12_000_000
		leastPackets = 4000
		mostPackets  = 40_000
	)
	s.Traffic.Packets = min(max(nodePackets/s.Tree.Len(), leastPackets), mostPackets)
	p, err := predict.Predict(b.Context(), s)
	if predict.Reason(err) != "" {
		b.Logf("%s: %v", name, err)
		l.refusals++
		return
	}
	Must(p, err)
	measured := measure(b, s, s.Traffic.Packets)
	mean := percentOver(p.MeanMs, measured.MeanMs)
	p99 := percentOver(p.P99Ms, measured.P99Ms)
	if math.Abs(mean) > meanPercentFor(s) || math.Abs(p99) > p99Percent {
		b.Logf("%s: the mean is off by %+.1f%%, and p99 by %+.1f%%", name, mean, p99)
		l.misses++
	}
	l.mean = append(l.mean, mean)
	l.p99 = append(l.p99, p99)
	l.median = append(l.median, percentOver(p.MedianMs, measured.MedianMs))
	l.bytes = append(l.bytes, percentOver(p.RecoveryBytes, measured.RecoveryBytes))
	for i, r := range measured.Receivers {
		l.receivers = append(l.receivers, percentOver(p.Receivers[i].MeanDelayMs, r.MeanDelayMs))
	}
}

// addPlacements adds a scenario without servers, with a few by longpath, and with many at random.
func (l *errorTable) addPlacements(b *testing.B, name string, s pgm.Scenario) {
	const (
		candidatesPerFew  = 20
		candidatesPerMany = 3
	)
	candidates := len(s.Tree.Candidates())
	l.add(b, name+", no servers", s)
	if candidates == 0 {
		return
	}
	few := placedBy(s, placement.LongPath, 2+candidates/candidatesPerFew)
	l.add(b, name+", few servers", withServers(s, few))
	many := placedBy(s, placement.Random, 2+candidates/candidatesPerMany)
	l.add(b, name+", many servers", withServers(s, many))
}

func (l *errorTable) report(b *testing.B) {
	b.ReportMetric(float64(len(l.mean)), "cases")
	b.ReportMetric(float64(l.misses), "misses")
	b.ReportMetric(float64(l.refusals), "refusals")
	reportErrors(b, "mean", l.mean)
	reportErrors(b, "median", l.median)
	reportErrors(b, "p99", l.p99)
	reportErrors(b, "receiver", l.receivers)
	reportErrors(b, "traffic", l.bytes)
}

// reportErrors gives the mean size of the errors, and the largest with its sign.
func reportErrors(b *testing.B, figure string, percents []float64) {
	if len(percents) == 0 {
		return
	}
	var sizes []float64
	for _, percent := range percents {
		sizes = append(sizes, math.Abs(percent))
	}
	b.ReportMetric(stat.Mean(sizes, nil), "%usual-"+figure)
	b.ReportMetric(percents[slices.Index(sizes, slices.Max(sizes))], "%worst-"+figure)
}

func under(profile string, tree *topology.Tree, seed uint64) pgm.Scenario {
	s := local(tree)
	s.Settings.RepairToSubgroup = profile == "hrm"
	s.Seed = seed
	return s
}

func BenchmarkErrorsOnGeneratedTrees(b *testing.B) {
	for _, profile := range profiles {
		b.Run(profile, func(b *testing.B) {
			var l errorTable
			seed := uint64(firstSeed)
			for _, generator := range topology.Generators() {
				for _, nodes := range []int{50, 200, 1000, 5000} {
					for _, mostLoss := range []float64{table4Loss / 10, table4Loss} {
						seed++
						s := under(profile, generated(generator, nodes, mostLoss, seed), seed)
						l.addPlacements(b, fmt.Sprintf("%s %d, losses to %g", generator, nodes, mostLoss), s)
					}
				}
			}
			l.report(b)
		})
	}
}

func BenchmarkErrorsOnUnevenTrees(b *testing.B) {
	for _, profile := range profiles {
		b.Run(profile, func(b *testing.B) {
			var l errorTable
			for i := range 20 {
				seed := firstSeed + uint64(i)
				s := under(profile, unevenTree(seed, []int{10, 25, 50, 100}[i%4]), seed)
				s.Links.UpLoss = []float64{0, 0.02, pgm.SameAsDown}[i%3]
				l.addPlacements(b, fmt.Sprintf("seed %d", seed), s)
			}
			l.report(b)
		})
	}
}

// zooFiles returns the networks of the Internet Topology Zoo: all its GML files if PGMSIM_ZOO names their folder,
// and otherwise the five among the public topology files.
func zooFiles(b *testing.B) []string {
	folder := os.Getenv("PGMSIM_ZOO")
	if folder != "" {
		return Must(filepath.Glob(filepath.Join(folder, "*.gml")))
	}
	var files []string
	for _, name := range []string{"Abilene.gml", "Interoute.gml", "Kdl.graphml", "Ntt.graphml", "Uninett2010.json"} {
		files = append(files, filepath.Join(PublicTopologies(b), name))
	}
	return files
}

// zooTree has delays from the coordinates, and every leaf receives. It fails for a file that has no coordinates.
func zooTree(file string, mostLoss float64, seed uint64) (*topology.Tree, error) {
	graph, err := topology.Read(file, topology.ReadOptions{})
	if err != nil {
		return nil, err
	}
	graph, err = graph.Fill(topology.Values{Loss: lossesUpTo(mostLoss), Seed: seed})
	if err != nil {
		return nil, err
	}
	return graph.Tree(topology.TreeOptions{})
}

func BenchmarkErrorsOnZoo(b *testing.B) {
	for _, profile := range profiles {
		b.Run(profile, func(b *testing.B) {
			var l errorTable
			for i, file := range zooFiles(b) {
				seed := firstSeed + uint64(i)
				tree, err := zooTree(file, table4Loss, seed)
				if err != nil {
					b.Logf("left out: %v", err)
					continue
				}
				l.addPlacements(b, filepath.Base(file), under(profile, tree, seed))
			}
			l.report(b)
		})
	}
}

func BenchmarkErrorsWithOverrides(b *testing.B) {
	trees := map[string]func(b *testing.B, seed uint64) *topology.Tree{
		"table4": func(_ *testing.B, seed uint64) *topology.Tree {
			return generated("powerlaw", table4Nodes, table4Loss, seed)
		},
		"interoute": func(b *testing.B, seed uint64) *topology.Tree {
			return Must(zooTree(filepath.Join(PublicTopologies(b), "Interoute.gml"), table4Loss, seed))
		},
	}
	for _, network := range []string{"table4", "interoute"} {
		b.Run(network, func(b *testing.B) {
			var l errorTable
			for i, o := range overrides {
				seed := firstSeed + uint64(i)
				s := under("local", trees[network](b, seed), seed)
				o.apply(&s)
				l.addPlacements(b, o.name, s)
			}
			l.report(b)
		})
	}
}
