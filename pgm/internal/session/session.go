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

	onReceiver func(*tally.Receiver)
	sender     *role.Sender
	pgmcc      *scheme.PGMCC
	ackTree    []scheme.TreePlace
	pollers    map[int]bool
	visits     map[int32]*visit // by node
	// unmet has, for each repair server that is retired, why it lacks each packet.
	unmet map[int]map[int32]tally.Blame
}

// New starts a session. onReceiver hears of each receiver once, at the end.
func New(plan *Plan, outbox *traffic.Outbox, onReceiver func(*tally.Receiver)) *Session {
	s := &Session{
		Plan:       plan,
		Book:       outbox.Book,
		Outbox:     outbox,
		Meter:      Meter{leftBytes: plan.MemoryBytes},
		onReceiver: onReceiver,
		pollers:    findPollers(plan),
		visits:     map[int32]*visit{},
		unmet:      map[int]map[int32]tally.Blame{},
	}
	if plan.Scheme == RMTP2 || plan.Scheme == MTCP {
		s.ackTree = newACKTree(plan)
	}
	return s
}

// IsOver reports whether all data is sent and every receiver has it. From then on a driver drops the sender's
// SPMs, which can reveal nothing, so that a run need not last until its drain time.
func (s *Session) IsOver(now sim.Time) bool {
	return !s.sender.HasData(now) && s.Book.CompleteBefore(now)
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

// Retire books what a node that Receives still lacks at the end. Servers must be retired before their members:
// where they lack a packet too, the topmost has the cause.
func (s *Session) Retire(v int, r *role.Receiver, record *tally.Receiver) {
	owedFrom, owedEnd := s.visits[int32(v)].owed(s.Book)
	if s.Parts[v] == RepairServer && s.FailsAt(v) != role.Never {
		return
	}
	for seq, fault := range r.Gaps() {
		why, inherited := s.unmet[s.RepairerAbove(v)][seq]
		if !inherited {
			why = tally.BlameFor(fault, s.FromSender(v))
		}
		switch {
		case s.Parts[v] == RepairServer && s.unmet[v] == nil:
			s.unmet[v] = map[int32]tally.Blame{seq: why}
		case s.Parts[v] == RepairServer:
			s.unmet[v][seq] = why
		case seq >= owedFrom && seq < owedEnd:
			s.Book.Lose(why)
		}
	}
	if s.Parts[v] == Receiver {
		s.Book.Lost[tally.Unnoticed] += int64(max(owedEnd-max(r.Next(), owedFrom), 0))
		s.Book.Retire(record)
		s.onReceiver(record)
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
