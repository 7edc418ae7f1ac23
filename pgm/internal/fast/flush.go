package fast

import (
	"sort"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/sim"
)

// This file gives batched receivers the packets in their log.

func (z *zone) flushBatches() {
	for _, b := range z.batches {
		z.flushBatch(b)
	}
}

func (z *zone) flushBatch(b *batch) {
	for _, log := range b.logs {
		for i := 0; log.batched > 0; i++ {
			z.flushed(log.candidates[i].node)
		}
		log.Clear(&z.Collector.Shard)
	}
}

func (z *zone) emptyLogs(b *batch) {
	for _, log := range b.logs {
		z.emptyLog(log)
	}
}

// emptyLog leaves its receivers batched.
func (z *zone) emptyLog(log *sendLog) {
	for i := 0; i < len(log.candidates) && log.batched > 0 && log.Len() > 0; i++ {
		v := log.candidates[i].node
		if m := &z.members[v]; m.isBatched {
			z.giveLogged(v, m)
		}
	}
	log.Clear(&z.Collector.Shard)
}

// flushed returns a member that has all that was sent to it so far.
func (z *zone) flushed(v sim.Node) *member {
	m := &z.members[v]
	if m.isBatched {
		z.flush(v)
	}
	return m
}

// flush takes a receiver out of its batch.
func (z *zone) flush(v sim.Node) {
	m := &z.members[v]
	m.isBatched = false
	z.down.setsOf(v).batched &^= downstream.BitOf(v)
	m.log.batched--
	m.log.batch.batched--
	z.giveLogged(v, m)
}

func (z *zone) giveLogged(v sim.Node, m *member) {
	log := m.log
	for log.Len() > 0 && m.Next() < log.End() {
		first := m.Next()
		end := m.quietUntil()
		if end == first {
			m.runTimers(log.Leaves(first) + m.pathDelay)
			z.watchMember(v, m)
			continue
		}
		log.Deliver(&m.record, first, end, m.pathDelay)
		if m.Extend(end - first) {
			log.Release(&z.Collector.Shard, &m.record, first, end, m.pathDelay)
		}
	}
}

// quietUntil returns the first logged packet before which one of the member's timers is due.
func (m *member) quietUntil() int32 {
	latest := m.deadline - m.pathDelay
	low := m.Next()
	high := m.log.End()
	if m.log.Leaves(high-1) < latest {
		return high
	}
	return low + int32(sort.Search(int(high-low), func(i int) bool { return m.log.Leaves(low+int32(i)) >= latest }))
}
