package role

import "pgmsim/sim"

// This file is the sender's part in transmission groups (11.4): where they end, and the parity that follows each.

// groupState is that of the latest group.
type groupState struct {
	parityLeft int32
	shortEnd   *Options // of the last group, if it is short
}

// endGroup follows the making of an original, which it marks if that ends a short group.
func (s *Sender) endGroup(original *Packet) {
	rules := &s.rules.Parity
	isFull := rules.firstOf(s.next) == s.next
	isLast := s.outbox.ReadyAt() == Never
	if isFull || isLast {
		s.group.parityLeft = rules.Proactive
	}
	if isLast && !isFull {
		s.group.shortEnd = &Options{GroupEnd: s.next}
		original.ownOptions().GroupEnd = s.next
	}
}

// parityBytes is the size of a group's parity to a rate limit: that of its largest packet.
func (s *Sender) parityBytes(first, end int32) int {
	largest := 0
	for seq := max(first, s.Trail()); seq < end; seq++ {
		largest = max(largest, s.outbox.Payload(seq))
	}
	return s.setup.HeaderBytes + largest
}

func (s *Sender) proactiveBytes() int { return s.parityBytes(s.rules.Parity.firstOf(s.next-1), s.next) }

// sendProactive sends parity as data is sent, under the same limit.
func (s *Sender) sendProactive(now sim.Time) {
	s.bucket.take(now, s.proactiveBytes())
	options := &Options{GroupEnd: s.next, Index: s.rules.Parity.Proactive - s.group.parityLeft, Proactive: true}
	s.group.parityLeft--
	first := s.rules.Parity.firstOf(s.next - 1)
	s.port.note(now, Encoded, first)
	s.port.Send(now, Subgroup, Packet{Kind: Parity, Seq: first, Trail: s.Trail(), Options: options})
}
