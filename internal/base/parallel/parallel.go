// Package parallel spreads numbered tasks over workers.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Do does tasks 0 to n-1, starting them in that order, and stops at the first error.
func Do(ctx context.Context, workers, n int, task func(ctx context.Context, i int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var started atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			i := int(started.Add(1)) - 1
			if i >= n {
				return
			}
			if err := task(ctx, i); err != nil {
				stop(err)
			}
		}
	}
	var others sync.WaitGroup
	for range min(workers, n) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return context.Cause(ctx)
}
