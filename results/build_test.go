package results

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// checkFiles looks at those that have some text in their names.
func checkFiles(t *testing.T, s *Summary, text string, want ...string) {
	t.Helper()
	var names []string
	for _, entry := range Must(os.ReadDir(s.dir)) {
		if strings.Contains(entry.Name(), text) {
			names = append(names, entry.Name())
		}
	}
	check(t, "the files", names, slices.Sorted(slices.Values(want)))
}

func TestBuildSaysWhyEachRunIsMissing(t *testing.T) {
	m := sweepOf(2, twoMethods, serversKey+"=3").lacks(0, 1)
	m.Outputs.Packets = true
	m.records[1][1].Run.Holds = nil
	dir := m.writeTo(t, t.TempDir())
	Write(t, dir, "records/p1r0.pb", "torn")
	Write(t, dir, "runs.csv"+atomicfile.Marker+"1", "left by a killed process")
	s := Must(Build(t.Context(), dir))
	check(t, "finished", s.Finished, 2)
	check(t, "missing", fmt.Sprint(s.Missing),
		"[p0r1 (placement.method=random, placement.servers=3, repetition 1): not run "+
			"p1r0 (placement.method=longpath, placement.servers=3, repetition 0): its record is damaged "+
			"p1r1 (placement.method=longpath, placement.servers=3, repetition 1): it was run with fewer outputs]")
	check(t, "without a sweep", MissingRun{ID: "id", Repetition: 4, Why: "why"}.String(), "id (repetition 4): why")
	checkFiles(t, s, atomicfile.Marker)
}

func TestAFolderWithoutASoundPlanIsRefusedWithAdvice(t *testing.T) {
	damaged, gone := sweepOf(1).writeTo(t, t.TempDir()), sweepOf(1).writeTo(t, t.TempDir())
	Write(t, damaged, record.PlanFile, "torn")
	noError(t, os.Remove(filepath.Join(gone, record.PlanFile)))
	later := sweepOf(1).plots("x", "new_ms").writeTo(t, t.TempDir())
	sound := sweepOf(1).writeTo(t, t.TempDir())
	for dir, want := range map[string]string{
		t.TempDir(): "; name an output folder of pgmsim run",
		damaged:     "pgmsim run " + filepath.Join(damaged, "config.yaml") + " --out " + damaged,
		gone:        "plan.pb is missing or damaged",
		later:       "which this release does not know",
	} {
		_, buildErr := Build(t.Context(), dir)
		_, intoErr := Merge(t.Context(), dir, sound)
		_, fromErr := Merge(t.Context(), sound, dir)
		for _, err := range []error{buildErr, intoErr, fromErr} {
			if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestAnInterruptedBuildLeavesNoTables(t *testing.T) {
	m := sweepOf(1)
	s := newSummary(m.writeTo(t, t.TempDir()), m.Plan)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.writeOutputs(ctx, record.Folder(s.dir)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	checkFiles(t, s, ".csv")
	if copied, err := Merge(ctx, s.dir, s.dir); copied != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("Merge gave %d, %v", copied, err)
	}
}

func TestMergeTakesOnlyWhatIsWantedAndBetter(t *testing.T) {
	packets, receivers := &pb.Outputs{Packets: true}, &pb.Outputs{Receivers: true}
	ours := sweepOf(8).each("servers", 1).lacks(0, 0).lacks(0, 1)
	theirs := sweepOf(9).each("servers", 2).lacks(0, 1).lacks(0, 2)
	ours.records[0][3].Run.Holds = packets   // theirs has more
	theirs.records[0][4].Run.Holds = packets // ours has more
	ours.records[0][5].Run.Holds, theirs.records[0][5].Run.Holds = packets, receivers
	dir, other := ours.writeTo(t, t.TempDir()), theirs.writeTo(t, t.TempDir())
	Write(t, dir, "records/p0r6.pb", "torn")
	check(t, "copied", Must(Merge(t.Context(), dir, other)), 3)
	got := map[string]float64{}
	ids, _, err := record.Folder(dir).List()
	noError(t, err)
	for id := range ids {
		got[id] = Must(record.Folder(dir).Read(id, record.Reader{})).Run.Metrics.GetServers()
	}
	check(t, "whose each record is", got,
		map[string]float64{"p0r0": 2, "p0r2": 1, "p0r3": 2, "p0r4": 1, "p0r5": 1, "p0r6": 2, "p0r7": 1})
	check(t, "copied again", Must(Merge(t.Context(), dir, other)), 0)
}
