package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// In a batch, a tiny heap may grow by more than Go's default, or the collector would stop all workers every few
// runs. A large heap may grow by less, so that its garbage does not double it.
const (
	usualGrowthPct = 100
	batchGrowthPct = 250
	largeGrowthPct = 40
	headroomBytes  = 16 << 20
)

// A collectorTuner sets that growth after each collection.
type collectorTuner struct {
	sync.Mutex
	mostGrowthPct int
	isStopped     bool
}

// tuneCollector does nothing if the user has set GOGC.
func tuneCollector(mostGrowthPct int) (restore func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	before := debug.SetGCPercent(mostGrowthPct)
	t := &collectorTuner{mostGrowthPct: mostGrowthPct}
	t.awaitCollection()
	return func() {
		t.Lock()
		defer t.Unlock()
		t.isStopped = true
		debug.SetGCPercent(before)
	}
}

// awaitCollection leaves an object for the next one to find.
func (t *collectorTuner) awaitCollection() {
	runtime.AddCleanup(new(*int), (*collectorTuner).adjust, t)
}

func (t *collectorTuner) adjust() {
	t.Lock()
	defer t.Unlock()
	if t.isStopped {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	growthPct := 100 * headroomBytes / max(live[0].Value.Uint64(), 1)
	debug.SetGCPercent(min(max(int(growthPct), largeGrowthPct), t.mostGrowthPct))
	t.awaitCollection()
}
