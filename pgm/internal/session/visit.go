package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A visit books a receiver that joins late or leaves. It is owed the packets that are sent while it is a member,
// less those that it still waits for when it leaves. Its methods may be called on nil, for any other receiver.
type visit struct {
	receiver   *role.Receiver
	record     *tally.Receiver
	book       *tally.Book
	joinsAt    sim.Time
	fromSender bool // come its repairs

	owedFrom           int32
	hasJoined, hasLeft bool
	// Until it has caught up, the rows before owedFrom stay open, because history can hold up its application.
	hasCaughtUp bool
}

// note reports whether a notice is to be booked as any receiver's would be.
func (v *visit) note(now sim.Time, n role.Notice) bool {
	if v == nil {
		return true
	}
	switch n.Action {
	case role.Joined:
		v.join()
	case role.Started:
		v.start(n.Seq)
	case role.Left:
		v.leave()
	case role.Released:
		if n.Seq > v.owedFrom {
			v.book.Release(v.record, n.Seq, now)
		}
		v.catchUp(n.Seq)
	case role.Received, role.Recovered, role.Skipped, role.Forgot, role.Rebuilt:
		return n.Seq >= v.owedFrom
	default:
		return true
	}
	return false
}

func (v *visit) join() {
	v.hasJoined = true
	v.owedFrom = v.book.FirstSentFrom(v.joinsAt)
	v.book.Join(v.record, v.owedFrom)
}

// start loses what was sent to the receiver before the first packet that it heard, since it will not ask for that.
func (v *visit) start(first int32) {
	for seq := v.owedFrom; seq < first; seq++ {
		v.book.Forget(seq, tally.Blame{Reason: tally.AtJoin})
	}
	v.book.Pass(v.record, first)
	v.catchUp(first)
}

func (v *visit) catchUp(awaited int32) {
	if v.hasCaughtUp || awaited < v.owedFrom {
		return
	}
	v.hasCaughtUp = true
	for seq := range v.owedFrom {
		v.book.Row(seq).Missing--
	}
}

func (v *visit) leave() {
	v.hasLeft = true
	v.catchUp(v.owedFrom)
	for seq, fault := range v.receiver.Gaps() {
		switch {
		case seq < v.owedFrom:
		case fault.Cause == role.StillAsking:
			v.book.Excuse(seq)
		default:
			v.book.Forget(seq, tally.BlameFor(fault, v.fromSender))
		}
	}
	for seq := max(v.receiver.Next(), v.owedFrom); seq < v.book.Sent(); seq++ {
		v.book.Excuse(seq)
	}
	v.book.Leave(v.record)
}

// owed ends a visit, and returns the packets whose loss is still to be booked.
func (v *visit) owed(book *tally.Book) (first, end int32) {
	switch {
	case v == nil:
		return 0, book.Sent()
	case v.hasLeft:
		return 0, 0
	case !v.hasJoined: // the run was cut short
		v.join()
	}
	v.catchUp(v.owedFrom)
	return v.owedFrom, book.Sent()
}
