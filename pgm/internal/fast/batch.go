package fast

import (
	"cmp"
	"slices"
	"sort"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/pgm/internal/uniform"
	"pgmsim/sim"
)

// Shortcut: an unwrapped receiver that has its server's latest packet is batched, and is not given those that follow.
// They go in a log, and it gets them all at once when it is flushed: when it loses one, or before anything
// else is done with it. So its cost follows its losses, and not the packets.
//
// It is exact because each of those packets reaches it a fixed time after leaving, and only extends what it has:
// all are flushed before a packet that any might heed. A flush runs its timers between the same packets as before.

// A batch is a server's log, and the receivers that may be batched on it.
type batch struct {
	tally.SendLog
	candidates []candidate // the latest first, and then in the order of the tree
	batched    int32
	next       int32 // the packet that would follow in a row
	// No higher than those of any batched receiver.
	trailStop, seqStop int32
}

type candidate struct {
	pathDelay sim.Time
	node      sim.Node
	index     int32 // in the tree
}

func (z *zone) addBatch(s *server) {
	b := new(batch)
	first, last := s.group.Nodes()
	for v := first; v < last; v++ {
		m := &z.members[v]
		if z.parts[v] == session.Receiver && m.isUnwrapped {
			m.batch = b
			m.pathDelay = z.uniform.PathDelay(v)
			b.candidates = append(b.candidates, candidate{pathDelay: m.pathDelay, node: v, index: m.record.Node})
		}
	}
	slices.SortFunc(b.candidates, func(x, y candidate) int {
		return cmp.Or(cmp.Compare(y.pathDelay, x.pathDelay), cmp.Compare(x.index, y.index))
	})
	s.batch = b
	z.batches = append(z.batches, b)
}

// sendBatched multicasts the server's highest first copy.
func (z *zone) sendBatched(now sim.Time, s *server, p role.Packet, transmission *uniform.Transmission) {
	b := s.batch
	leaves, isOnTime := z.uniform.OnTime(s.group, transmission.Bytes, now)
	isHeeded := p.Trail > b.trailStop || p.Seq >= b.seqStop
	if !isOnTime || isHeeded || p.Seq != b.next || b.Len() == tally.LongestSendLog {
		z.flushBatch(b)
	}
	b.next = p.Seq + 1
	transmission.Batched = z.uniform.batched
	transmission.BatchedMisses = transmission.BatchedMisses[:0]
	arrivals := z.uniform.Multicast(s.group, transmission, now)
	for _, v := range transmission.BatchedMisses {
		z.flush(v)
	}
	if b.batched > 0 {
		z.addPacket(b, p, leaves)
	} else {
		b.Clear(&z.Collector.Shard)
	}
	z.dispatchData(arrivals, p, transmission.AlsoWanted)
	for _, a := range arrivals {
		m := &z.members[a.Node]
		if m.batch != nil && m.Next() == b.next && !m.Heeds(p) {
			z.addReceiver(a.Node, m)
		}
	}
}

func (z *zone) addReceiver(v sim.Node, m *member) {
	b := m.batch
	trailStop, seqStop := m.Stops()
	if b.batched > 0 {
		trailStop = min(trailStop, b.trailStop)
		seqStop = min(seqStop, b.seqStop)
	}
	b.trailStop = trailStop
	b.seqStop = seqStop
	b.batched++
	m.isBatched = true
	z.uniform.batched.Add(v)
}

// addPacket records a packet in its row for all batched receivers.
func (z *zone) addPacket(b *batch, p role.Packet, leaves sim.Time) {
	b.Add(&z.Collector.Shard, p.Seq, leaves)
	row := z.Collector.Row(p.Seq)
	row.Missing -= b.batched
	for _, c := range b.candidates {
		if z.uniform.batched.Has(c.node) {
			row.RaiseMakespan(leaves+c.pathDelay-row.SentAt, c.index)
			return
		}
	}
}

func (z *zone) flushBatch(b *batch) {
	for i := 0; b.batched > 0; i++ {
		if z.uniform.batched.Has(b.candidates[i].node) {
			z.flush(b.candidates[i].node)
		}
	}
	b.Clear(&z.Collector.Shard)
}

func (z *zone) flushBatches() {
	for _, b := range z.batches {
		z.flushBatch(b)
	}
}

// flush takes a receiver out of its batch, and gives it the packets that were logged meanwhile.
func (z *zone) flush(v sim.Node) {
	m := &z.members[v]
	b := m.batch
	m.isBatched = false
	z.uniform.batched.Remove(v)
	b.batched--
	for b.Len() > 0 && m.Next() < b.End() {
		first := m.Next()
		end := m.quietUntil()
		if end == first {
			m.runTimers(b.Leaves(first) + m.pathDelay)
			z.watchMember(v, m)
			continue
		}
		b.Deliver(&m.record, first, end, m.pathDelay)
		if m.Extend(end - first) {
			b.Release(&z.Collector.Shard, &m.record, first, end, m.pathDelay)
		}
	}
}

// quietUntil returns the first logged packet before which one of the member's timers is due.
func (m *member) quietUntil() int32 {
	latest := m.deadline - m.pathDelay
	low := m.Next()
	high := m.batch.End()
	if m.batch.Leaves(high-1) < latest {
		return high
	}
	return low + int32(sort.Search(int(high-low), func(i int) bool { return m.batch.Leaves(low+int32(i)) >= latest }))
}
