package experiments

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// unwrittenPages asks the kernel how much of a file a power cut would take.
func unwrittenPages(t *testing.T, path string) uint64 {
	f := Must(os.Open(path))
	defer func() { _ = f.Close() }()
	var pages unix.Cachestat_t
	if err := unix.Cachestat(uint(f.Fd()), new(unix.CachestatRange), &pages, 0); err != nil {
		t.Skip("cachestat needs Linux 6.5: ", err)
	}
	return pages.Dirty + pages.Writeback
}

func checkOnDisk(t *testing.T, dir string, records int) {
	t.Helper()
	paths := Must(filepath.Glob(filepath.Join(dir, "records", "*.pb")))
	if len(paths) != records {
		t.Fatalf("%d records, want %d", len(paths), records)
	}
	for _, path := range append(paths, filepath.Join(dir, "plan.pb"), filepath.Join(dir, "config.yaml")) {
		if unwrittenPages(t, path) > 0 {
			t.Errorf("%s is not on the disk", path)
		}
	}
}

func TestWhatIsCountedIsOnTheDisk(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	if unwrittenPages(t, config) == 0 {
		t.Skip("this file system does not show what is unwritten")
	}
	interrupted := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	o := Options{Dir: interrupted, Workers: 1, Progress: func(done float64, _ int) {
		if done == 5 {
			interrupt()
		}
	}}
	outcome, _ := Must(Must(Load(config)).Prepare(ctx, o)).Run(ctx)
	checkOnDisk(t, interrupted, outcome.Ran)

	// A copy is as unsynced as what a killed process leaves.
	resumed := t.TempDir()
	Must(0, os.CopyFS(resumed, os.DirFS(interrupted)))
	runIn(t, config, Options{Dir: resumed})
	checkOnDisk(t, resumed, 18)

	Must(results.Merge(t.Context(), interrupted, resumed))
	checkOnDisk(t, interrupted, 18)
}
