package session

import (
	"maps"
	"slices"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/scheme"
	"pgmsim/pgm/internal/tally"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// A Session is one run of a plan, apart from its driver.
type Session struct {
	*Plan
	Collector  *tally.Collector
	Obstacles  *tally.Obstacles
	Outbox     *traffic.Outbox
	Meter      Meter
	CutShortAt sim.Time // when the meter ran out; otherwise 0

	onReceiver       func(*tally.Receiver)
	sender           *role.Sender
	pgmcc            *scheme.PGMCC
	ackTree          []scheme.TreePlace
	pollers          map[int]bool
	memberships      map[int32]*membership // by node
	failed           []int                 // the repairers that will have, in order
	loads            loads
	reservedRowBytes int
}

// New starts a session. onReceiver hears of each receiver once, at the end.
func New(plan *Plan, outbox *traffic.Outbox, onReceiver func(*tally.Receiver)) *Session {
	s := &Session{
		Plan:        plan,
		Collector:   outbox.Collector,
		Obstacles:   new(tally.Obstacles),
		Outbox:      outbox,
		Meter:       NewMeter(plan.MemoryBytes, plan.OnMemoryUse),
		onReceiver:  onReceiver,
		pollers:     findPollers(plan),
		loads:       newLoads(len(plan.Parts)),
		memberships: map[int32]*membership{},
		failed:      slices.Sorted(maps.Keys(plan.Failures)),
	}
	if plan.Scheme == RMTP2 || plan.Scheme == MTCP {
		s.ackTree = newACKTree(plan)
	}
	return s
}

// IsOver reports whether all data is sent and every receiver has it. From then on a driver drops the sender's
// SPMs, which can reveal nothing, so that a run need not last until its drain time.
func (s *Session) IsOver(now sim.Time) bool {
	return !s.SenderHasData(now) && s.Collector.CompleteBefore(now)
}

// SenderHasData reports whether an original may still leave.
func (s *Session) SenderHasData(now sim.Time) bool { return s.sender.HasData(now) }

// ReserveRows has the meter count the packets that are still open at some receiver. Only the sender's zone does.
func (s *Session) ReserveRows() {
	if s.sender != nil && s.Collector.OpenBytes() > s.reservedRowBytes {
		s.Meter.Reserve(s.Collector.OpenBytes() - s.reservedRowBytes)
		s.reservedRowBytes = s.Collector.OpenBytes()
	}
}

// SenderIsIdle reports whether the sender's deadline can only be for SPMs that would be dropped.
func (s *Session) SenderIsIdle(now sim.Time) bool { return s.IsOver(now) && !s.sender.OwesRepairs() }

// Elections returns pgmcc's main acker and how often it changed, or zeros.
func (s *Session) Elections() (mainAcker int32, changes int) {
	if s.pgmcc == nil {
		return 0, 0
	}
	return s.pgmcc.Elections()
}

// NoteAtReceiver records the note of a node whose part is Receiver.
func (s *Session) NoteAtReceiver(now sim.Time, record *tally.Receiver, n role.Note) {
	if len(s.memberships) > 0 && !s.memberships[record.Node].note(now, n) {
		return
	}
	switch n.Action {
	case role.Received, role.Recovered:
		s.Collector.Deliver(record, n.Seq, now)
	case role.Released:
		s.Collector.Release(record, n.Seq, now)
	case role.Skipped:
		s.Collector.Skip(record, n.Seq, s.explainSkip(now, record, n), now)
	case role.Forgot:
		s.Collector.Forget(n.Seq)
	case role.Overflowed:
		record.App.Reader.BufferDrops++
		s.Obstacles.Add(tally.FullBuffer, record.Node, n.Seq)
	default:
		s.Collector.CountAtReceiver(n)
	}
}
