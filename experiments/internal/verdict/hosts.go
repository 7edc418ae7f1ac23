package verdict

import (
	"cmp"
	"fmt"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the applications that read slowly.

// MessagesPerSecond is the mean rate at which they are offered.
func MessagesPerSecond(t pgm.Traffic) float64 {
	return float64(t.Offered()) * float64(sim.Second) / float64(t.Span())
}

func (r *run) readsTooSlowly(v int) bool {
	const roundingNoise = 1e-6
	h := r.hosts[v]
	share := h.ReadsPerSecond/MessagesPerSecond(r.Traffic) + h.ReadBps/r.PayloadBps // only one is set
	return r.isSustained() && share < 1-roundingNoise
}

func (r *run) unreadCause(v int) Code {
	if r.readsTooSlowly(v) {
		return SlowReader
	}
	return ShortDrain
}

// slowReaders has a finding if any has fallen further and further behind.
func (r *run) slowReaders() []Finding {
	behind := lists.Filter(r.SlowReaders, func(reader pgm.SlowReader) bool {
		return r.readsTooSlowly(reader.Node) && reader.LongestWait >= noticeable
	})
	wait := func(reader pgm.SlowReader) int64 { return int64(reader.LongestWait) }
	return findingOfReaders(SlowReader, behind, wait, r.tellSlowReader)
}

// findingOfReaders has one if there are any, and tells of the reader with the most harm.
func findingOfReaders(code Code, readers []pgm.SlowReader, harm func(pgm.SlowReader) int64,
	tell func(v int) string) []Finding {
	if readers == nil {
		return nil
	}
	slices.SortStableFunc(readers, func(a, b pgm.SlowReader) int { return cmp.Compare(harm(b), harm(a)) })
	hosts := lists.Map(readers, func(reader pgm.SlowReader) int { return reader.Node })
	return []Finding{{Symptom: pb.Finding_SYMPTOM_QUEUE_GROWING, Code: code, Nodes: hosts, Cause: tell(hosts[0])}}
}

func (r *run) readerAt(v int) pgm.SlowReader {
	return r.SlowReaders[slices.IndexFunc(r.SlowReaders, func(reader pgm.SlowReader) bool { return reader.Node == v })]
}

func (r *run) tellSlowReader(v int) string {
	h := r.hosts[v]
	show := func(perSecond float64) string { return units.Format(units.Digits(perSecond, shownDigits)) }
	rates := show(h.ReadsPerSecond) + " messages a second, and " + show(MessagesPerSecond(r.Traffic)) + " are offered"
	if h.ReadBps > 0 {
		rates = showRate(h.ReadBps) + ", and " + showRate(r.PayloadBps) + " is offered"
	}
	return fmt.Sprintf("%s reads %s, so messages waited up to %s in its buffer",
		r.name(v), rates, showTime(r.readerAt(v).LongestWait))
}

func (r *run) tellFullBuffer(v int) string {
	return fmt.Sprintf("%s keeps up on average, but %s found its buffer full",
		r.name(v), prose.Counted(int(r.readerAt(v).BufferDrops), "packet"))
}
