package experiments

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

func TestThePapersExperimentsRunAndPlot(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	parts := Must(Load("paper")).Parts()
	if len(parts) != 7 {
		t.Fatalf("%d parts", len(parts))
	}
	for _, part := range parts {
		dir := t.TempDir()
		runIn(t, part.Name(), Options{Dir: dir}, "repeat=1")
		if files := outputsOf(dir); len(files["plot.png"]) < 10000 || len(files["plot.svg"]) < 5000 || len(Table(t, filepath.Join(dir, "runs.csv"))) < 10 {
			t.Errorf("%s: an output is missing or empty", part.Name())
		}
	}
}

// Each description names a failure and its cure. The rows are those of summary.csv.
func TestTheCuresWork(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	for _, c := range []struct {
		name, column string
		ill, cured   int
		factor       float64
		repeat       string
	}{
		{"nak-storm", "queue_drops", 0, 2, 1000, "1"},
		{"crying-baby", "repair_traffic_bytes", 0, 2, 5, "2"},
		{"tail-loss", "max_makespan_ms", 0, 1, 10, "30"},
		{"small-window", "lost_window", 1, 6, 10, "2"},
		{"burst-loss", "incomplete_packets", 4, 9, 10, "2"},
		{"throughput", "throughput_kbps", 7, 4, 1.2, "1"}, // rmtp2: here more is better
	} {
		dir := t.TempDir()
		runIn(t, c.name, Options{Dir: dir}, "repeat="+c.repeat, "output.report=false")
		rows := Table(t, filepath.Join(dir, "summary.csv"))
		if ill, cured := rows[c.ill].Float(c.column), rows[c.cured].Float(c.column); ill <= c.factor*cured {
			t.Errorf("%s: %s goes from %v to %v", c.name, c.column, ill, cured)
		}
	}
}

func TestEveryShippedConfigLoads(t *testing.T) {
	for _, name := range Shipped() {
		if e, err := Load(name); err != nil || e.Name() != name {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// checkCells allows new columns, but no change to an old one.
func checkCells(t *testing.T, stored, rebuilt string) {
	t.Helper()
	for _, path := range Must(filepath.Glob(filepath.Join(stored, "*.csv"))) {
		same := slices.EqualFunc(Table(t, path), Table(t, filepath.Join(rebuilt, filepath.Base(path))), func(want, got Row) bool {
			for column, cell := range want {
				if value, ok := got[column]; !ok || value != cell {
					return false
				}
			}
			return true
		})
		if !same {
			t.Errorf("%s differs", path)
		}
	}
}

// The folders in testdata/stored were written by earlier releases. Never write them anew.
func TestStoredFoldersOpenWhole(t *testing.T) {
	for _, version := range []string{"v1"} {
		stored, dir := Path("testdata", "stored", version), t.TempDir()
		Must(0, os.CopyFS(dir, os.DirFS(stored)))
		for _, path := range Must(filepath.Glob(filepath.Join(dir, "*.csv"))) {
			Must(0, os.Remove(path))
		}
		if s := Must(results.Build(t.Context(), dir)); s.Finished != 8 || len(s.Missing) > 0 {
			t.Errorf("%s: %d finished, missing %v", version, s.Finished, s.Missing)
		}
		checkCells(t, stored, dir)
	}
}

// If this fails because results were corrected, raise resultsRevision and store a new folder.
func TestTheLatestStoredFolderRerunsToTheSameResults(t *testing.T) {
	stored, dir := Path("testdata", "stored", "v1"), t.TempDir()
	runIn(t, stored, Options{Dir: dir})
	checkCells(t, stored, dir)
}
