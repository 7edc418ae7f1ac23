package fast

import (
	"cmp"
	"context"
	"sync"

	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A worker runs zones, and records them in a collector of its own.
type worker struct {
	collector *tally.Collector
	lateSPMs  map[sim.Time]load
}

// mostWorkers is as many zones as may take memory at once.
const mostWorkers = 16

func (r *run) addWorkers() {
	for range min(max(r.Workers, 1), mostWorkers, len(r.regions)-1) {
		r.workers = append(r.workers, &worker{collector: r.Collector.NewCopy(), lateSPMs: map[sim.Time]load{}})
	}
}

// shareMemory sees that whether memory runs out does not depend on the workers. Zones that all stay draw on one
// account. Those that come and go have a fixed share each.
func (r *run) shareMemory(z *zone, comesAndGoes bool) {
	if comesAndGoes {
		z.Meter = r.Meter.Share(mostWorkers)
	}
}

// A readyList is the regions whose turn has come in one epoch. The latest goes first, which keeps few inboxes waiting.
type readyList struct {
	sync.Mutex
	changed   sync.Cond
	ready     []*region
	busy      int
	nodesDone int
	err       error
}

// advanceBelow runs all zones but the sender's through an epoch.
func (r *run) advanceBelow(ctx context.Context, first *region, e epoch) error {
	b := &readyList{ready: append([]*region(nil), first.below...), nodesDone: first.nodes}
	b.changed.L = b
	var wg sync.WaitGroup
	for _, w := range r.workers {
		r.Collector.Fork(w.collector)
		wg.Go(func() { r.work(ctx, w, b, e) })
	}
	wg.Wait()
	for _, w := range r.workers {
		r.Collector.Join(w.collector)
	}
	return b.err
}

func (r *run) work(ctx context.Context, w *worker, b *readyList, e epoch) {
	for g := b.take(); g != nil; g = b.take() {
		if g.zone == nil {
			r.open(g)
			r.shareMemory(g.zone, e.isOnly)
		}
		g.zone.Collector = w.collector
		g.zone.lateSPMs = w.lateSPMs
		err := r.advance(ctx, g, e.until)
		b.Lock()
		b.busy--
		b.ready = append(b.ready, g.below...)
		b.err = cmp.Or(b.err, err)
		b.nodesDone += g.nodes
		r.report(e.from, e.until, float64(b.nodesDone)/float64(len(r.Parts)))
		b.changed.Broadcast()
		b.Unlock()
	}
}

// take waits for a region. It returns nil when none is left.
func (b *readyList) take() *region {
	b.Lock()
	defer b.Unlock()
	for len(b.ready) == 0 && b.busy > 0 {
		b.changed.Wait()
	}
	if len(b.ready) == 0 || b.err != nil {
		return nil
	}
	g := b.ready[len(b.ready)-1]
	b.ready = b.ready[:len(b.ready)-1]
	b.busy++
	return g
}
