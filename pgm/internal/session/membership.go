package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A membership records a receiver that joins late or leaves. It is owed the packets that are sent while it is a member,
// less those that it still waits for when it leaves. Its methods may be called on nil, for any other receiver.
type membership struct {
	receiver   *role.Receiver
	record     *tally.Receiver
	collector  *tally.Collector
	joinsAt    sim.Time
	fromSender bool // come its repairs

	owedFrom           int32
	hasJoined, hasLeft bool
	// Until it has caught up, the rows before owedFrom stay open, because history can hold up its application.
	hasCaughtUp bool
}

// note reports whether a note is to be recorded as any receiver's would be.
func (m *membership) note(now sim.Time, n role.Note) bool {
	if m == nil {
		return true
	}
	switch n.Action {
	case role.Joined:
		m.join()
	case role.Started:
		m.start(n.Seq)
	case role.Left:
		m.leave()
	case role.Released:
		if n.Seq > m.owedFrom {
			m.collector.Release(m.record, n.Seq, now)
		}
		m.catchUp(n.Seq)
	case role.Received, role.Recovered, role.Skipped, role.Forgot, role.Rebuilt:
		return n.Seq >= m.owedFrom
	default:
		return true
	}
	return false
}

func (m *membership) join() {
	m.hasJoined = true
	m.owedFrom = m.collector.FirstSentFrom(m.joinsAt)
	m.collector.AddMember(m.record, m.owedFrom)
}

// start loses what was sent to the receiver before the first packet that it heard, since it will not ask for that.
func (m *membership) start(first int32) {
	for seq := m.owedFrom; seq < first; seq++ {
		m.collector.Forget(seq, tally.Diagnosis{Reason: tally.AtJoin})
	}
	m.collector.SkipTo(m.record, first)
	m.catchUp(first)
}

func (m *membership) catchUp(awaited int32) {
	if m.hasCaughtUp || awaited < m.owedFrom {
		return
	}
	m.hasCaughtUp = true
	for seq := range m.owedFrom {
		m.collector.Row(seq).Missing--
	}
}

func (m *membership) leave() {
	m.hasLeft = true
	m.catchUp(m.owedFrom)
	for seq, fault := range m.receiver.Gaps() {
		switch {
		case seq < m.owedFrom:
		case fault.Cause == role.StillAsking:
			m.collector.Excuse(seq)
		default:
			m.collector.Forget(seq, tally.Diagnose(fault, m.fromSender))
		}
	}
	for seq := max(m.receiver.Next(), m.owedFrom); seq < m.collector.Sent(); seq++ {
		m.collector.Excuse(seq)
	}
	m.collector.RemoveMember(m.record)
}

// owed ends a membership, and returns the packets whose loss is still to be recorded.
func (m *membership) owed(collector *tally.Collector) (first, end int32) {
	switch {
	case m == nil:
		return 0, collector.Sent()
	case m.hasLeft:
		return 0, 0
	case !m.hasJoined: // the run was cut short
		m.join()
	}
	m.catchUp(m.owedFrom)
	return m.owedFrom, collector.Sent()
}
