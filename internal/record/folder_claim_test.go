package record

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
)

// withoutFlock returns a folder in which taking the file lock fails, as it does on some cluster file systems.
func withoutFlock(t *testing.T) Folder {
	f := Folder(t.TempDir())
	Must(0, os.Symlink(f.Path("absent", "lock"), f.Path(".lock")))
	return f
}

func TestLockExcludesWithoutFlock(t *testing.T) {
	f := withoutFlock(t)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			unlock := Must(f.Lock(t.Context()))
			defer unlock()
			f.RemoveLeftovers()
			file := Must(atomicfile.Create(f.Path("runs.csv")))
			time.Sleep(time.Millisecond) // gives the others their chance
			if err := file.Commit(); err != nil {
				t.Errorf("a live file was taken for a leftover: %v", err)
			}
		})
	}
	group.Wait()
}

func TestNoRunIsGrantedTwice(t *testing.T) {
	const (
		claimants = 8
		each      = 10
	)
	f := Folder(t.TempDir())
	claims := make([]*Claim, claimants)
	var group sync.WaitGroup
	for i := range claims {
		var ids []string // half of them are the next claimant's too
		for n := range each {
			ids = append(ids, fmt.Sprint("r", i*each/2+n))
		}
		group.Go(func() { claims[i] = Must(f.ClaimRuns(t.Context(), ids)) })
	}
	group.Wait()
	var granted []string
	for _, c := range claims {
		granted = append(granted, c.Granted...)
		c.Release()
	}
	if len(lists.Set(granted)) != len(granted) || len(granted) < each {
		t.Errorf("granted %v", granted)
	}
	left := Must(os.ReadDir(string(f)))
	if len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAClaimFromAnotherMachineHoldsWhileItIsTouched(t *testing.T) {
	f := Folder(t.TempDir())
	remote := process{host: "node7", space: "elsewhere", pid: 123}
	path := Write(t, string(f), runsClaim+remote.fileName()+".1", "r1\nr2")
	c := Must(f.ClaimRuns(t.Context(), []string{"r2", "r3"}))
	c.Release()
	if !slices.Equal(c.Granted, []string{"r3"}) || c.Others() != "process 123 on node7" {
		t.Errorf("granted %v, beside %q", c.Granted, c.Others())
	}
	longAgo := time.Now().Add(-abandonedAfter)
	Must(0, os.Chtimes(path, longAgo, longAgo))
	Must(0, c.AwaitOthers(t.Context()))
	c = Must(f.ClaimRuns(t.Context(), []string{"r2"}))
	c.Release()
	if len(c.Granted) != 1 {
		t.Error("an abandoned claim still holds")
	}
}

func TestAClaimIsTouchedUntilItIsReleased(t *testing.T) {
	f := Folder(t.TempDir())
	synctest.Test(t, func(t *testing.T) { // whose clock jumps ahead
		c := Must(f.ClaimRuns(t.Context(), []string{"r1"}))
		defer c.Release()
		time.Sleep(2 * abandonedAfter)
		synctest.Wait()
		age := time.Since(Must(os.Stat(c.path)).ModTime())
		if age < 0 || age > heartbeat {
			t.Errorf("last touched %v ago", age)
		}
	})
}

func TestAReusedPidIsNotTheSameProcess(t *testing.T) {
	earlier := thisProcess()
	if earlier.started == "" {
		t.Skip("this system does not say when a process started")
	}
	earlier.started = "0"
	runs, known := earlier.isRunning()
	if runs || !known {
		t.Errorf("runs %t, known %t", runs, known)
	}
}
