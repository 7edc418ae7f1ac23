package fast

import (
	"cmp"
	"context"
	"sync"

	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A worker runs zones, and books them in a copy of its own.
type worker struct {
	book     *tally.Book
	lateSPMs map[sim.Time]load
}

// mostWorkers is as many zones as may take memory at once.
const mostWorkers = 16

func (r *run) hireWorkers() {
	for range min(max(r.Workers, 1), mostWorkers, len(r.regions)-1) {
		r.workers = append(r.workers, &worker{book: r.Book.NewCopy(), lateSPMs: map[sim.Time]load{}})
	}
}

// shareMemory sees that whether memory runs out does not depend on the workers. Zones that all stay draw on one
// account. Those that come and go have a fixed share each.
func (r *run) shareMemory(z *zone, comesAndGoes bool) {
	if comesAndGoes {
		z.Meter = r.Meter.Share(mostWorkers)
	}
}

// A backlog is the regions whose turn has come in one stretch. The latest goes first, which keeps few feeds waiting.
type backlog struct {
	sync.Mutex
	changed   sync.Cond
	ready     []*region
	busy      int
	nodesDone int
	err       error
}

// advanceBelow runs all zones but the sender's through a stretch.
func (r *run) advanceBelow(ctx context.Context, first *region, s stretch) error {
	b := &backlog{ready: append([]*region(nil), first.below...), nodesDone: first.nodes}
	b.changed.L = b
	var wg sync.WaitGroup
	for _, w := range r.workers {
		r.Book.Lend(w.book)
		wg.Go(func() { r.work(ctx, w, b, s) })
	}
	wg.Wait()
	for _, w := range r.workers {
		r.Book.TakeBack(w.book)
	}
	return b.err
}

func (r *run) work(ctx context.Context, w *worker, b *backlog, s stretch) {
	for g := b.take(); g != nil; g = b.take() {
		if g.zone == nil {
			r.open(g)
			r.shareMemory(g.zone, s.isOnly)
		}
		g.zone.Book = w.book
		g.zone.lateSPMs = w.lateSPMs
		err := r.advance(ctx, g, s.until)
		b.Lock()
		b.busy--
		b.ready = append(b.ready, g.below...)
		b.err = cmp.Or(b.err, err)
		b.nodesDone += g.nodes
		r.report(s.from, s.until, float64(b.nodesDone)/float64(len(r.Parts)))
		b.changed.Broadcast()
		b.Unlock()
	}
}

// take waits for a region. It returns nil when none is left.
func (b *backlog) take() *region {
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
