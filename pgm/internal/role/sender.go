package role

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// An Outbox is the data that an application has for the sender.
type Outbox interface {
	// ReadyAt is when there is data for the next packet, or Never.
	ReadyAt() sim.Time
	// Take empties one packet's worth, which is sent at once.
	Take(now sim.Time)
}

// A Gate is a window scheme's hold on the sender.
type Gate interface {
	Allows(seq int32) bool
	// OnSend returns the options for an original that is about to leave, if it has any.
	OnSend(now sim.Time, seq int32) *Options
}

// A Sender is the source of section 5. spm.go has its SPMs, and repair.go its answer to a NAK.
type Sender struct {
	repairDesk
	setup  *SenderRules
	outbox Outbox
	Gate   Gate // nil if only the traffic and the rate limit hold it back

	bucket  bucket
	backlog fifo.Queue[int32] // repairs that wait for tokens
	sendAt  sim.Time          // when the next packet may leave
	spms    spmTimers
}

// NewSender returns a sender that starts at time 0.
func NewSender(port Port, rules *SenderRules, outbox Outbox) *Sender {
	return &Sender{
		repairDesk: repairDesk{port: port, rules: &rules.Repair},
		setup:      rules,
		outbox:     outbox,
		bucket:     bucket{Limit: rules.Limit},
		spms:       newSPMTimers(rules),
	}
}

// HasData reports whether an original may still leave.
func (s *Sender) HasData(now sim.Time) bool {
	return now < s.setup.Until && s.outbox.ReadyAt() != Never
}

// OwesRepairs reports whether a repair is held or waits for tokens.
func (s *Sender) OwesRepairs() bool { return s.held.Len()+s.backlog.Len() > 0 }

// OnPacket takes a NAK.
func (s *Sender) OnPacket(now sim.Time, link Route, p Packet) {
	if p.Kind != NAK || !s.accepts(now, p.Seq) {
		return
	}
	s.confirm(now, link, Packet{Kind: NCF, Seq: p.Seq})
	if s.rules.Hold == 0 && !s.repairsNeedTokens() {
		s.repair(now, p.Seq, link)
		return
	}
	s.hold(now, link, p.Seq)
}

func (s *Sender) repairsNeedTokens() bool { return s.setup.RepairsInLimit && s.bucket.PerPacketNs > 0 }

// Deadline is when a hold ends, or a packet or an SPM is due.
func (s *Sender) Deadline() sim.Time { return min(s.holdEnds(), s.sendAt, s.spms.deadline()) }

// OnTimer sends all that is due: repairs, then data, then SPMs.
func (s *Sender) OnTimer(now sim.Time) {
	for s.holdEnds() <= now {
		s.endHold(now, s.held.Pop().seq)
	}
	if s.sendAt <= now {
		s.SendWhatIsDue(now)
	}
	s.sendDueSPMs(now)
}

func (s *Sender) endHold(now sim.Time, seq int32) {
	if !s.repairsNeedTokens() {
		s.release(now, seq)
		return
	}
	s.backlog.Push(seq)
	s.SendWhatIsDue(now)
}

// SendWhatIsDue sends all that the traffic, the bucket and the gate allow. Repairs go first (5.1.3).
func (s *Sender) SendWhatIsDue(now sim.Time) {
	for {
		s.sendAt = s.nextSendAt(now)
		switch {
		case s.sendAt > now:
			return
		case s.backlog.Len() == 0:
			s.bucket.take(now)
			s.sendODATA(now)
		case s.release(now, s.backlog.Pop()):
			s.bucket.take(now)
		}
	}
}

func (s *Sender) nextSendAt(now sim.Time) sim.Time {
	switch {
	case s.backlog.Len() > 0:
		return s.bucket.readyAt()
	case !s.HasData(now), s.Gate != nil && !s.Gate.Allows(s.next):
		return Never
	}
	return max(s.bucket.readyAt(), s.outbox.ReadyAt())
}

func (s *Sender) sendODATA(now sim.Time) {
	s.outbox.Take(now)
	p := Packet{Kind: ODATA, Seq: s.next}
	s.next++
	p.Trail = s.Trail()
	if s.Gate != nil {
		p.Options = s.Gate.OnSend(now, p.Seq)
	}
	s.port.Send(now, Subgroup, p)
	s.restartHeartbeats(now)
}
