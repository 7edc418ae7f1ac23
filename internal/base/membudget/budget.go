// Package membudget keeps the runs of one process within the machine's memory, without touching their results.
// Most runs need little. One that grows large waits until all that it may take is free.
package membudget

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/semaphore"
)

// A Budget is the memory that the runs share.
type Budget struct {
	smallBytes, sharedBytes int64
	shared                  *semaphore.Weighted
}

// New sets a quarter of some memory aside for the workers' small runs.
func New(bytes int64, workers int) *Budget {
	const mostSmallBytes = 64 << 20
	small := min(bytes/4/int64(max(workers, 1)), mostSmallBytes)
	shared := bytes - small*int64(workers)
	return &Budget{smallBytes: small, sharedBytes: shared, shared: semaphore.NewWeighted(shared)}
}

// ErrTooSmall ends a run that is within its own limit, but would not fit in the machine.
var ErrTooSmall = errors.New("a storm of losses needs more memory than this machine or its cgroup has")

type watcherKey struct{}

// Enter returns the context for a run that may take so much. leave must follow the run.
func (b *Budget) Enter(ctx context.Context, limitBytes int64) (inside context.Context, leave func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	var once sync.Once
	var heldBytes int64
	hold := func() {
		wanted := min(limitBytes, b.sharedBytes)
		if b.shared.Acquire(ctx, wanted) == nil {
			heldBytes = wanted
		}
	}
	watch := func(usedBytes int64) {
		if usedBytes > b.smallBytes {
			once.Do(hold)
		}
		if usedBytes > b.sharedBytes {
			const mib = 1 << 20
			cancel(fmt.Errorf("%w; set memory_limit to %dMiB or less, which cuts such a run short",
				ErrTooSmall, b.sharedBytes/mib))
		}
	}
	return context.WithValue(ctx, watcherKey{}, watch), func() {
		cancel(nil)
		if heldBytes > 0 {
			debug.FreeOSMemory() // before the next takes as much
			b.shared.Release(heldBytes)
		}
	}
}

// Watcher returns what a run has to tell of its memory before it takes more, or nil. That call may wait.
func Watcher(ctx context.Context) func(usedBytes int64) {
	watch, _ := ctx.Value(watcherKey{}).(func(int64))
	return watch
}
