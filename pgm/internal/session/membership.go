package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A membership records a receiver that joins late or leaves. It is owed the packets that are sent while it is a member,
// less those that may still be on their way when it leaves. Its methods may be called on nil, for any other receiver.
type membership struct {
	session  *Session
	receiver *role.Receiver
	record   *tally.Receiver
	joinsAt  sim.Time

	owedFrom           int32
	droppedAtJoin      int64 // messages, by the send queue
	hasJoined, hasLeft bool
	// Until it has caught up, the rows from the one before owedFrom stay open,
	// because history can hold up its application.
	hasCaughtUp bool
}

// overdueAfter is how long after its sending a packet stops being on its way to a receiver that leaves.
// It allows for a second try under the slowest profile.
const overdueAfter = 5 * sim.Second

// note reports whether a note is to be recorded as any receiver's would be.
func (m *membership) note(now sim.Time, n role.Note) bool {
	if m == nil {
		return true
	}
	switch n.Action {
	case role.Joined:
		m.join()
	case role.Started:
		m.start(now, n.Seq)
	case role.Left:
		m.leave(now)
	case role.Released:
		if n.Seq > m.owedFrom {
			m.session.Collector.Release(m.record, n.Seq, now)
		}
		m.catchUp(n.Seq)
	case role.Received, role.Recovered, role.Skipped, role.Forgot, role.Rebuilt:
		return n.Seq >= m.owedFrom
	default:
		return true
	}
	return false
}

// IsLikeAnyMember reports whether a receiver that may join late or leave is now recorded as any other is.
func (s *Session) IsLikeAnyMember(record *tally.Receiver) bool {
	m := s.memberships[record.Node]
	return m == nil || m.hasCaughtUp && !m.hasLeft
}

func (m *membership) join() {
	m.hasJoined = true
	if m.joinsAt > 0 {
		m.droppedAtJoin = m.session.Collector.Dropped()
	}
	m.owedFrom = m.session.Collector.FirstSentFrom(m.joinsAt)
	m.session.Collector.AddMember(m.record, m.owedFrom)
}

// start loses what was sent to the receiver before the first packet that it heard, since it will not ask for that.
func (m *membership) start(now sim.Time, first int32) {
	s := m.session
	for seq := m.owedFrom; seq < first; seq++ {
		s.Collector.Forget(seq)
		s.Collector.Lose(m.record, seq, seq+1, s.explainUnheard(m.record.Node, seq, tally.AtJoin), now)
	}
	m.catchUp(first)
}

func (m *membership) catchUp(awaited int32) {
	if m.hasCaughtUp || awaited < m.owedFrom {
		return
	}
	m.hasCaughtUp = true
	if m.owedFrom > 0 {
		m.session.Collector.Row(m.owedFrom-1).Missing--
	}
}

// leave loses what is overdue or given up, and excuses the rest.
func (m *membership) leave(now sim.Time) {
	s := m.session
	m.hasLeft = true
	overdueEnd := s.Collector.FirstSentFrom(now - overdueAfter)
	if s.isCutOff(int(m.record.Node)) {
		overdueEnd = s.Collector.Sent()
	}
	s.loseWhatIsAwaited(now, m.receiver, m.record, m.owedFrom, overdueEnd)
	m.catchUp(m.owedFrom)
	for seq, fault := range m.receiver.Gaps() {
		isGivenUp := fault.Cause != role.StillAsking
		if isGivenUp && seq >= max(overdueEnd, m.owedFrom, m.receiver.Awaited()) {
			s.Collector.ExcuseBefore(m.record, seq)
			why := s.explain(s.Collector.Row(seq).SentAt, now, m.record.Node, seq, fault)
			s.Collector.Lose(m.record, seq, seq+1, why, now)
		}
		m.stopWaitingFor(seq, isGivenUp || seq < overdueEnd)
	}
	for seq := m.receiver.Next(); seq < s.Collector.Sent(); seq++ {
		m.stopWaitingFor(seq, seq < overdueEnd)
	}
	s.Collector.LoseDropped(m.record, m.droppedAtJoin, now)
	s.Collector.RemoveMember(m.record)
}

func (m *membership) droppedBeforeJoin() int64 {
	if m == nil {
		return 0
	}
	return m.droppedAtJoin
}

func (m *membership) stopWaitingFor(seq int32, isLost bool) {
	switch {
	case seq < m.owedFrom:
	case isLost:
		m.session.Collector.Forget(seq)
	default:
		m.session.Collector.Excuse(seq)
	}
}

// isCutOff reports whether a link on the way to a node loses every packet, so that none is ever on its way there.
func (p *Plan) isCutOff(v int) bool {
	for ; v != 0; v = p.Tree.Parent(v) {
		if p.Link(v).Loss == 1 {
			return true
		}
	}
	return false
}

// finish ends a membership with the run. It returns the first packet that the receiver is owed, unless it has left.
func (m *membership) finish() (owedFrom int32, isMember bool) {
	switch {
	case m == nil:
		return 0, true
	case m.hasLeft:
		return 0, false
	case !m.hasJoined: // the run was cut short
		m.join()
	}
	m.catchUp(m.owedFrom)
	return m.owedFrom, true
}
