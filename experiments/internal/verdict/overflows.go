package verdict

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/pgm"
)

// This file has the queues and buffers that empty between bursts, and yet drop much of each.

// dropsMuch is true where so many packets need a repair that it is no longer the exception.
func (r *run) dropsMuch(drops int64) bool {
	const oneIn = 10
	return drops > 0 && oneIn*drops >= int64(r.Sent)
}

// overflows leaves out a window scheme, which fills queues to find its rate.
func (r *run) overflows() []Finding {
	if !r.isSustained() || r.hasWindowScheme() {
		return nil
	}
	return slices.Concat(r.overflowingQueues(), r.overflowingBuffers())
}

func (r *run) overflowingQueues() []Finding {
	queues := lists.Filter(r.FullQueues, func(q pgm.FullQueue) bool {
		return r.dropsMuch(q.Originals) && !r.isCongested(q.Node)
	})
	if queues == nil {
		return nil
	}
	slices.SortStableFunc(queues, func(a, b pgm.FullQueue) int { return cmp.Compare(b.Originals, a.Originals) })
	links := lists.Map(queues, func(q pgm.FullQueue) int { return q.Node })
	return []Finding{r.congestionAt(r.overflowCause(links[0]), links)}
}

func (r *run) overflowingBuffers() []Finding {
	overflows := func(h pgm.SlowReader) bool { return r.dropsMuch(h.BufferDrops) && !r.readsTooSlowly(h.Node) }
	drops := func(h pgm.SlowReader) int64 { return h.BufferDrops }
	return findingOfReaders(SmallBuffer, lists.Filter(r.SlowReaders, overflows), drops, r.tellFullBuffer)
}
