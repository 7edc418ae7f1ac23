package fast

import (
	"cmp"
	"slices"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Shortcut: an unwrapped receiver that has its server's latest packet is batched, and is not given those that follow.
// They go in a log, and it gets them all at once when it is flushed: when it loses one, or before anything
// else is done with it. So its cost follows its losses, and not the packets.
//
// It is exact because each of those packets reaches it a fixed time after the log's, and only extends what it has:
// all are flushed before a packet that any might heed. A flush runs its timers between the same packets as before.

// A batch is the receivers of one server that may be batched. While packets have the usual size and wait nowhere but
// at the server, one log does for all of them. Otherwise each class of links has a log of its own.
type batch struct {
	logs            []*sendLog // one of the next two
	shared, byClass []*sendLog // the second is nil until it is needed
	usualPackets    int        // in a row, up to the latest

	batched int32
	next    int32 // the packet that would follow in a row
	// No higher than those of any batched receiver.
	trailStop, seqStop int32
}

type sendLog struct {
	tally.SendLog
	batch      *batch
	class      downstream.Class // unless it is shared
	candidates []candidate      // the latest first, and then in the order of the tree
	batched    int32
}

type candidate struct {
	pathDelay sim.Time
	node      sim.Node
	index     int32 // in the tree
}

func (z *zone) addBatches() {
	for _, s := range z.servers {
		if s != nil && s.group != nil && s.group.HasClasses() && !s.group.IsLossy() && z.Collector.OnDelivery == nil {
			z.addBatch(s)
		}
	}
}

func (z *zone) addBatch(s *server) {
	b := new(batch)
	log := &sendLog{batch: b}
	first, last := s.group.Nodes()
	for v := first; v < last; v++ {
		if z.parts[v] == session.Receiver {
			log.add(v, z.members[v].record.Node, z.members[v].link.UsualDelay())
		}
	}
	log.sort()
	b.shared = []*sendLog{log}
	z.useLogs(b, b.shared)
	s.batch = b
	z.batches = append(z.batches, b)
}

func (l *sendLog) add(v sim.Node, index int32, pathDelay sim.Time) {
	l.candidates = append(l.candidates, candidate{pathDelay: pathDelay, node: v, index: index})
}

func (l *sendLog) sort() {
	slices.SortFunc(l.candidates, func(x, y candidate) int {
		return cmp.Or(cmp.Compare(y.pathDelay, x.pathDelay), cmp.Compare(x.index, y.index))
	})
}

func (z *zone) logsByClass(b *batch) []*sendLog {
	if b.byClass != nil {
		return b.byClass
	}
	logs := map[downstream.Class]*sendLog{}
	for _, c := range b.shared[0].candidates {
		link := z.members[c.node].link
		class := link.Class()
		if logs[class] == nil {
			logs[class] = &sendLog{batch: b, class: class}
			b.byClass = append(b.byClass, logs[class])
		}
		logs[class].add(c.node, c.index, link.Delay()) // which keeps their order
	}
	return b.byClass
}

// useLogs moves the receivers to other logs. Those that are batched stay so.
func (z *zone) useLogs(b *batch, logs []*sendLog) {
	z.emptyLogs(b)
	b.logs = logs
	for _, log := range logs {
		log.batched = 0
		for _, c := range log.candidates {
			m := &z.members[c.node]
			m.log = log
			m.pathDelay = c.pathDelay
			if m.isBatched {
				log.batched++
			}
		}
	}
}

// logForBatch takes a server's highest first copy for those that get it at their class's time, and flushes the rest.
func (z *zone) logForBatch(s *server, p role.Packet) {
	b := s.batch
	isHeeded := p.Trail > b.trailStop || p.Seq >= b.seqStop
	if isHeeded || p.Seq != b.next {
		z.flushBatch(b)
	}
	for word := s.group.FirstWord; word <= s.group.LastWord; word++ {
		onTime := z.down.Reached[word] &^ z.down.Apart()[word]
		for left := z.down.nodes[word].batched &^ onTime & s.group.Bits(word); left != 0; left &= left - 1 {
			z.flush(downstream.Lowest(word, left))
		}
	}
	b.next = p.Seq + 1
	if b.batched == 0 {
		z.emptyLogs(b)
		return
	}
	z.chooseLogs(b, z.down.IsUsual)
	z.logPacket(s, p.Seq)
}

// addToBatch takes those of some receivers that may be batched, now that they have been given a packet.
func (z *zone) addToBatch(b *batch, word uint, receivers uint64, p role.Packet) {
	for left := receivers &^ z.down.nodes[word].wrapped; left != 0; left &= left - 1 {
		v := downstream.Lowest(word, left)
		if m := &z.members[v]; m.Next() == b.next && !m.Heeds(p) && m.hasNoClockedTimer() {
			z.addReceiver(v, m)
		}
	}
}

// hasNoClockedTimer is false if a flush could run a timer that has to wait for the clock.
func (m *member) hasNoClockedTimer() bool { return m.clocked == nil || m.Deadline() == role.Never }

// chooseLogs goes back to the shared log only after a while, as each change costs a pass over the receivers.
func (z *zone) chooseLogs(b *batch, isUsual bool) {
	const usualBeforeSharing = 64
	isShared := b.logs[0] == b.shared[0]
	b.usualPackets++
	if !isUsual {
		b.usualPackets = 0
	}
	switch {
	case isShared && !isUsual:
		z.useLogs(b, z.logsByClass(b))
	case !isShared && b.usualPackets == usualBeforeSharing:
		z.useLogs(b, b.shared)
	}
}

func (z *zone) addReceiver(v sim.Node, m *member) {
	b := m.log.batch
	trailStop, seqStop := m.Stops()
	if b.batched > 0 {
		trailStop = min(trailStop, b.trailStop)
		seqStop = min(seqStop, b.seqStop)
	}
	b.trailStop = trailStop
	b.seqStop = seqStop
	b.batched++
	m.log.batched++
	m.isBatched = true
	z.down.setsOf(v).batched |= downstream.BitOf(v)
}

// logPacket records the latest multicast in its row for all batched receivers.
func (z *zone) logPacket(s *server, seq int32) {
	b := s.batch
	row := z.Collector.Row(seq)
	for _, log := range b.logs {
		if log.batched == 0 || log.IsFull() {
			z.emptyLog(log)
		}
		if log.batched == 0 {
			continue
		}
		var at sim.Time
		if log == b.shared[0] {
			z.taken.Batched++
			at = s.group.UsualTime()
		} else {
			z.taken.BatchedByClass++
			at = log.class.Time()
		}
		log.Add(&z.Collector.Shard, seq, at)
		slowest := z.slowestBatched(log)
		row.RaiseMakespan(at+slowest.pathDelay-row.SentAt, slowest.index)
	}
	row.Missing -= b.batched
}

func (z *zone) slowestBatched(log *sendLog) *candidate {
	i := 0
	for !z.members[log.candidates[i].node].isBatched {
		i++
	}
	return &log.candidates[i]
}
