package experiments

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// latestStored has format version 1 and results revision 4.
const latestStored = "v1-r4"

// checkCells allows new columns, but no change to an old one.
func checkCells(t *testing.T, stored, rebuilt string) {
	t.Helper()
	for _, path := range Must(filepath.Glob(filepath.Join(stored, "*.csv"))) {
		rebuiltRows := Table(t, filepath.Join(rebuilt, filepath.Base(path)))
		figures := lists.Set(lists.Map(Table(t, path), func(r Row) string { return r["column"] }))
		// differences.csv has rows for the figures of later releases too.
		rebuiltRows = slices.DeleteFunc(rebuiltRows, func(r Row) bool { return !figures[r["column"]] })
		same := slices.EqualFunc(Table(t, path), rebuiltRows, func(want, got Row) bool {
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
	for _, version := range []string{"v1", "v1-r2", "v1-r3", latestStored} {
		stored := Path("testdata", "stored", version)
		dir := t.TempDir()
		Must(0, os.CopyFS(dir, os.DirFS(stored)))
		for _, path := range Must(filepath.Glob(filepath.Join(dir, "*.csv"))) {
			Must(0, os.Remove(path))
		}
		s := Must(results.Build(t.Context(), dir))
		if s.Finished != 8 || len(s.Missing) > 0 {
			t.Errorf("%s: %d finished, missing %v", version, s.Finished, s.Missing)
		}
		checkCells(t, stored, dir)
		if verdicts := Text(dir, "verdicts.json"); version == "v1-r3" && !strings.Contains(verdicts, `"cured"`) {
			t.Errorf("the stored cure is gone: %s", verdicts)
		}
	}
}

// If this fails because results were corrected, raise resultsRevision and store a new folder.
func TestTheLatestStoredFolderRerunsToTheSameResults(t *testing.T) {
	stored := Path("testdata", "stored", latestStored)
	dir := t.TempDir()
	runIn(t, stored, Options{Dir: dir})
	checkCells(t, stored, dir)
}
