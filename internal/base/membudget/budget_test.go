package membudget

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
)

// Two workers have 8 MiB each for small runs, and share 48 MiB.
const (
	mib          = 1 << 20
	machineBytes = 64 * mib
)

func TestALargeRunWaitsForAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := New(machineBytes, 2)
		first, leaveFirst := r.Enter(t.Context(), 40*mib)
		Watcher(first)(10 * mib)
		second, leaveSecond := r.Enter(t.Context(), 40*mib)
		defer leaveSecond()
		Watcher(second)(mib) // which does not wait
		grown := make(chan struct{}, 1)
		go func() {
			Watcher(second)(10 * mib)
			grown <- struct{}{}
		}()
		synctest.Wait()
		if len(grown) > 0 {
			t.Error("two runs may take 80 of 48 MiB")
		}
		leaveFirst()
		<-grown
		if second.Err() != nil {
			t.Errorf("the run that waited ended with %v", context.Cause(second))
		}
	})
}

func TestARunThatOutgrowsTheMachineEnds(t *testing.T) {
	ctx, leave := New(machineBytes, 2).Enter(t.Context(), DefaultRunBytes)
	defer leave()
	Watcher(ctx)(48 * mib)
	if ctx.Err() != nil {
		t.Fatal("a run that fits has ended")
	}
	Watcher(ctx)(48*mib + 1)
	err := context.Cause(ctx)
	if !errors.Is(err, ErrTooSmall) || !strings.Contains(err.Error(), "48MiB") {
		t.Errorf("got %v", err)
	}
}
