// Package parallel spreads numbered tasks over workers.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is all cores for 0.
func Workers(wanted int) int { return cmp.Or(wanted, runtime.GOMAXPROCS(0)) }

// Do does tasks 0 to n-1, starting them in that order, and stops at the first error.
// progress may be nil. It hears of the share that is done, and no two calls overlap.
func Do(ctx context.Context, workers, n int, progress func(float64), task func(context.Context, int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var started atomic.Int64
	var lock sync.Mutex
	done := 0
	work := func() {
		for i := int(started.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(started.Add(1)) - 1 {
			if err := task(ctx, i); err != nil {
				stop(err)
			} else if progress != nil {
				lock.Lock()
				done++
				progress(float64(done) / float64(n))
				lock.Unlock()
			}
		}
	}
	var others sync.WaitGroup
	for range min(Workers(workers), n) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return context.Cause(ctx)
}
