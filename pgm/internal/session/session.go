package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/scheme"
	"pgmsim/pgm/internal/tally"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Session is one run of a plan, apart from its driver.
type Session struct {
	*Plan
	Book       *tally.Book
	Outbox     *traffic.Outbox
	Meter      Meter
	CutShortAt sim.Time // when the meter ran out; otherwise 0

	onReceiver   func(*tally.Receiver)
	sender       *role.Sender
	pgmcc        *scheme.PGMCC
	ackTree      []scheme.TreePlace
	pollers      map[int]bool
	visits       map[int32]*visit // by node
	unmet        *unmet
	rowBytesPaid int
}

// New starts a session. onReceiver hears of each receiver once, at the end.
func New(plan *Plan, outbox *traffic.Outbox, onReceiver func(*tally.Receiver)) *Session {
	s := &Session{
		Plan:       plan,
		Book:       outbox.Book,
		Outbox:     outbox,
		Meter:      NewMeter(plan.MemoryBytes, plan.OnMemoryUse),
		onReceiver: onReceiver,
		pollers:    findPollers(plan),
		visits:     map[int32]*visit{},
		unmet:      &unmet{blames: map[lack]tally.Blame{}},
	}
	if plan.Scheme == RMTP2 || plan.Scheme == MTCP {
		s.ackTree = newACKTree(plan)
	}
	return s
}

// IsOver reports whether all data is sent and every receiver has it. From then on a driver drops the sender's
// SPMs, which can reveal nothing, so that a run need not last until its drain time.
func (s *Session) IsOver(now sim.Time) bool {
	return !s.SenderHasData(now) && s.Book.CompleteBefore(now)
}

// SenderHasData reports whether an original may still leave.
func (s *Session) SenderHasData(now sim.Time) bool { return s.sender.HasData(now) }

// PayForRows has the meter count the packets that are still open at some receiver. Only the sender's host pays.
func (s *Session) PayForRows() {
	if s.sender != nil && s.Book.OpenBytes() > s.rowBytesPaid {
		s.Meter.Reserve(s.Book.OpenBytes() - s.rowBytesPaid)
		s.rowBytesPaid = s.Book.OpenBytes()
	}
}

// SenderRests reports whether the sender's deadline can only be for SPMs that would be dropped.
func (s *Session) SenderRests(now sim.Time) bool { return s.IsOver(now) && !s.sender.OwesRepairs() }

// Elections returns pgmcc's main acker and how often it changed, or zeros.
func (s *Session) Elections() (mainAcker int32, changes int) {
	if s.pgmcc == nil {
		return 0, 0
	}
	return s.pgmcc.Elections()
}

// NoteAtReceiver books the notice of a node whose part is Receiver.
func (s *Session) NoteAtReceiver(now sim.Time, record *tally.Receiver, n role.Notice) {
	if len(s.visits) > 0 && !s.visits[record.Node].note(now, n) {
		return
	}
	switch n.Action {
	case role.Received, role.Recovered:
		s.Book.Deliver(record, n.Seq, now)
	case role.Released:
		s.Book.Release(record, n.Seq, now)
	case role.Skipped:
		s.Book.Skip(record, n.Seq, now)
	case role.Overflowed:
		s.Book.BufferDrops++
	case role.Forgot:
		s.Book.Forget(n.Seq, tally.BlameFor(n.Fault, true))
	case role.Rebuilt:
		s.Book.Rebuilt++
	case role.Repaired, role.Encoded:
		s.NoteAtServer(false, n)
	}
}

// NoteAtServer books the notice of a node that Serves.
func (s *Session) NoteAtServer(isSender bool, n role.Notice) {
	switch {
	case n.Action == role.Asked && isSender:
		s.Book.SenderNAKs++
		s.Book.NAKsHeard++
	case n.Action == role.AskedMore && isSender:
		s.Book.SenderListed++
	case n.Action == role.Asked:
		s.Book.NAKsHeard++
	case n.Action == role.Repaired && isSender:
		s.Book.SenderRepairs++
		s.Book.Repairs++
	case n.Action == role.Repaired:
		s.Book.Repairs++
	case n.Action == role.Encoded && isSender:
		s.Book.SenderParity++
		s.Book.Parity++
	case n.Action == role.Encoded:
		s.Book.Parity++
	case n.Action == role.Told:
		s.Book.NullNAKs++
	}
}

// CountLinks books what has crossed a network.
func (s *Session) CountLinks(net *sim.Network) {
	for kind := range uint8(role.Kinds) {
		s.Book.Crossings[kind] += net.Crossings(kind)
		s.Book.CrossedBytes[kind] += net.CrossedBytes(kind)
	}
	s.Book.QueueDrops += net.Overflows()
}
