package record

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record/pb"
)

// The lock's holder takes any unfinished file for a killed process's, and removes it.
func TestNoCureIsWrittenWhileAnotherHasTheLock(t *testing.T) {
	f := Folder(t.TempDir())
	synctest.Test(t, func(t *testing.T) { // whose clock jumps ahead
		unlock := Must(f.Lock(t.Context()))
		defer unlock()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		err := f.AddCure(ctx, &pb.Cure{RunId: "r1"})
		written := Must(filepath.Glob(f.Path(curesFile + "*")))
		if !errors.Is(err, context.DeadlineExceeded) || written != nil {
			t.Errorf("wrote %v, and ended with %v", written, err)
		}
	})
}

func TestCuresThatAreAddedAtOnceAreAllKeptInOrder(t *testing.T) {
	f := withoutFlock(t)
	Must(0, f.AddCure(t.Context(), &pb.Cure{RunId: "r2", Code: "b", Runs: 1}))
	Must(0, f.AddCure(t.Context(), &pb.Cure{RunId: "r3", Code: "a", Runs: 1}))
	var group sync.WaitGroup
	for _, cure := range []*pb.Cure{
		{RunId: "r2", Code: "b", Runs: 2},
		{RunId: "r2", Code: "a", Runs: 3, Symptom: pb.Finding_SYMPTOM_HELD_BACK},
		{RunId: "r2", Code: "a", Runs: 4},
		{RunId: "r1", Code: "c", Runs: 5},
	} {
		group.Go(func() { Must(0, f.AddCure(t.Context(), cure)) })
	}
	group.Wait()
	got := lists.Map(Must(f.Cures()), func(c *pb.Cure) string { return fmt.Sprint(c.RunId, c.Code, c.Runs) })
	if want := []string{"r1c5", "r2a4", "r2b2", "r2a3", "r3a1"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
