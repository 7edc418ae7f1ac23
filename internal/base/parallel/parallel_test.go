package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestWorkers(t *testing.T) {
	if Workers(3) != 3 || Workers(0) != runtime.GOMAXPROCS(0) {
		t.Errorf("got %d for 3, and %d for 0", Workers(3), Workers(0))
	}
}

// The clock is synctest's, so each task takes exactly a second.
func TestTasksStartInOrderOnSoManyWorkers(t *testing.T) {
	for workers, want := range map[int][]float64{1: {0, 1, 2, 3}, 3: {0, 0, 0, 1}, 9: {0, 0, 0, 0}} {
		synctest.Test(t, func(t *testing.T) {
			begin := time.Now()
			startSeconds := []float64{-1, -1, -1, -1}
			var shares []float64
			progress := func(share float64) { shares = append(shares, share) }
			err := Do(t.Context(), workers, 4, progress, func(_ context.Context, i int) error {
				startSeconds[i] = time.Since(begin).Seconds()
				time.Sleep(time.Second)
				return nil
			})
			diff := cmp.Diff(want, startSeconds) + cmp.Diff([]float64{0.25, 0.5, 0.75, 1}, shares)
			if err != nil || diff != "" {
				t.Errorf("%d workers: %v\n%s", workers, err, diff)
			}
		})
	}
}

func TestTheFirstErrorStopsTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		failure := errors.New("the second task fails")
		var started atomic.Int32
		progress := func(share float64) { t.Errorf("%v is said to be done", share) }
		err := Do(t.Context(), 2, 100, progress, func(ctx context.Context, i int) error {
			started.Add(1)
			if i == 1 {
				synctest.Wait()
				return failure
			}
			<-ctx.Done()
			return ctx.Err()
		})
		if !errors.Is(err, failure) || started.Load() != 2 {
			t.Errorf("got %v after %d tasks", err, started.Load())
		}
	})
}

func TestNothingStartsWithoutTasksOrOnceCancelled(t *testing.T) {
	task := func(context.Context, int) error { return errors.New("a task has started") }
	if err := Do(t.Context(), 2, 0, nil, task); err != nil {
		t.Error(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	err := Do(ctx, 1, 5, nil, func(context.Context, int) error {
		done++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || done != 1 {
		t.Errorf("got %v after %d tasks", err, done)
	}
}
