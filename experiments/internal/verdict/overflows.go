package verdict

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file has the queues and buffers that empty between bursts, and yet drop much of each.

// dropsMuch is true where so many packets need a repair that it is no longer the exception.
func (r *run) dropsMuch(drops int64) bool {
	const oneIn = 10
	return drops > 0 && oneIn*drops >= int64(r.Sent)
}

// overflows leaves out a window scheme, which fills queues to find its rate.
func (r *run) overflows() (findings []Finding) {
	if !r.isSustained() || r.hasWindowScheme() {
		return nil
	}
	queues := lists.Filter(r.FullQueues, func(q pgm.FullQueue) bool {
		return r.dropsMuch(q.Originals) && !r.isCongested(q.Node)
	})
	slices.SortStableFunc(queues, func(a, b pgm.FullQueue) int { return cmp.Compare(b.Originals, a.Originals) })
	if queues != nil {
		code := r.overflowCause(queues[0].Node)
		findings = append(findings, Finding{
			Symptom: pb.Finding_SYMPTOM_QUEUE_GROWING,
			Code:    code,
			Nodes:   lists.Map(queues, func(q pgm.FullQueue) int { return q.Node }),
			Cause:   r.tellCongestion(code, queues[0].Node),
		})
	}
	readers := lists.Filter(r.SlowReaders, func(h pgm.SlowReader) bool {
		return r.dropsMuch(h.BufferDrops) && !r.readsTooSlowly(h.Node)
	})
	slices.SortStableFunc(readers, func(a, b pgm.SlowReader) int { return cmp.Compare(b.BufferDrops, a.BufferDrops) })
	if readers != nil {
		findings = append(findings, Finding{
			Symptom: pb.Finding_SYMPTOM_QUEUE_GROWING,
			Code:    SmallBuffer,
			Nodes:   lists.Map(readers, func(h pgm.SlowReader) int { return h.Node }),
			Cause:   r.tellFullBuffer(readers[0].Node),
		})
	}
	return findings
}
