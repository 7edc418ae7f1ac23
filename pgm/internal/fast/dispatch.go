package fast

import (
	"math"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file gives the latest packet to the nodes that it reaches, but spares an unwrapped member one that it would
// ignore: one that is not for a gap of its own, shows it none, and has a trailing edge that it does not heed.
// lead.go does so for new data.

// giveAll is for some nodes of one word.
func (z *zone) giveAll(word uint, nodes uint64, p role.Packet) {
	sets := &z.down.nodes[word]
	for left := nodes & sets.routers; left != 0; left &= left - 1 {
		router := sets.lowest(left)
		z.inbox(z.servers[router.node], router.link.ArrivalAt(z.down.Apart()[word]), p)
	}
	if members := nodes & sets.members; members != 0 {
		z.giveMembers(word, members, p)
	}
}

// toWhomItIsNews returns those of some members that have not heard of a number, or that heed a packet.
func (z *zone) toWhomItIsNews(word uint, members uint64, seq int32, p role.Packet) uint64 {
	for left := members; left != 0; left &= left - 1 {
		m := z.down.nodes[word].lowest(left)
		if seq < m.heardUntil() && (p.Kind == role.NCF || !m.Heeds(p)) {
			members &^= left & -left
		}
	}
	return members
}

// heardUntil is what the member's Next would be after a flush.
func (m *member) heardUntil() int32 {
	if m.isBatched {
		return m.log.batch.next
	}
	return m.Next()
}

// mayBeNews returns the members that have to be asked about a packet that tells of a number and a trailing edge.
// No member has a gap for a packet that is settled, so none heeds an edge up to there.
func (z *zone) mayBeNews(s *server, sets *nodeSets, seq, trail int32) uint64 {
	if seq > s.lead || trail > z.Collector.Settled() {
		return sets.members
	}
	return sets.behind
}

func (z *zone) dispatchRepair(s *server, span *downstream.Span, p role.Packet) {
	for word := span.FirstWord; word <= span.LastWord; word++ {
		sets := &z.down.nodes[word]
		reached := z.down.Reached[word]
		nodes := reached & (sets.routers | sets.wrapped | z.gaps.in(word, p.Seq))
		if doubtful := reached &^ nodes & z.mayBeNews(s, sets, p.Seq, p.Trail); doubtful != 0 {
			nodes |= z.toWhomItIsNews(word, doubtful, p.Seq, p)
		}
		if nodes != 0 {
			z.giveAll(word, nodes, p)
		}
	}
}

func (z *zone) dispatchNCF(s *server, span *downstream.Span, p role.Packet) {
	revealed := z.revealedBy(s, p)
	for word := span.FirstWord; word <= span.LastWord; word++ {
		sets := &z.down.nodes[word]
		reached := z.down.Reached[word]
		nodes := reached & (sets.routers | sets.wrapped | z.gaps.inForAll(word, p))
		if revealed >= 0 {
			nodes |= z.toWhomItIsNews(word, reached&^nodes&z.mayBeNews(s, sets, revealed, 0), revealed, p)
		}
		if p.Options != nil && p.Options.Backoff > 0 {
			nodes |= z.withOtherBackoff(word, reached&^nodes&sets.members, p.Options.Backoff)
		}
		if p.Options == nil {
			nodes &^= z.confirm(word, nodes&sets.members&^sets.wrapped&^sets.batched, p.Seq)
		}
		if nodes != 0 {
			z.giveAll(word, nodes, p)
		}
	}
}

// confirm gives a plain NCF to those of some members for which it only puts off a wait, and returns them.
func (z *zone) confirm(word uint, members uint64, seq int32) (confirmed uint64) {
	sets := &z.down.nodes[word]
	apart := z.down.Apart()[word]
	for ; members != 0; members &= members - 1 {
		m := sets.lowest(members)
		if at := m.link.ArrivalAt(apart); at < m.deadline && m.clocked == nil && m.Confirm(at, seq) {
			z.taken.Confirmed++
			confirmed |= members & -members
		}
	}
	return confirmed
}

// revealedBy returns the highest number that an NCF can show to be missing, or -1.
func (z *zone) revealedBy(s *server, p role.Packet) int32 {
	switch {
	case s.failsAt != role.Never && !p.Bypasses(): // it is news to any that has turned from this server
		return math.MaxInt32
	case !z.Receiver.NCFsRevealLoss:
		return -1
	case p.More() != nil:
		return p.More()[len(p.More())-1]
	}
	return p.Seq
}

func (z *zone) withOtherBackoff(word uint, members uint64, backoff sim.Time) uint64 {
	for left := members; left != 0; left &= left - 1 {
		if z.down.nodes[word].lowest(left).Timers.Backoff == backoff {
			members &^= left & -left
		}
	}
	return members
}

// dispatchRare takes parity and SPMs, which a repair server passes on, and what is for off-tree repairers.
func (z *zone) dispatchRare(span *downstream.Span, p role.Packet) {
	for word := span.FirstWord; word <= span.LastWord; word++ {
		sets := &z.down.nodes[word]
		reached := z.down.Reached[word]
		nodes := reached & (sets.routers | sets.wrapped | sets.relays)
		others := reached &^ nodes & sets.members
		switch {
		case p.Kind == role.Parity:
			nodes |= others & z.gaps.inForAll(word, p)
			nodes |= z.toWhomItIsNews(word, others, p.Options.GroupEnd-1, p)
		case p.Kind != role.SPM || z.Wire.GroupPackets > 0: // with parity, any SPM can be a sign of a pause
			nodes |= others
		case z.Receiver.SPMsRevealLoss:
			nodes |= z.toWhomItIsNews(word, others, p.Seq, p)
		default:
			nodes |= z.toWhomItIsNews(word, others, -1, p)
		}
		z.giveAll(word, nodes, p)
	}
}
