package role

import "pgmsim/sim"

// An Outbox is the data that an application has for the sender.
type Outbox interface {
	// ReadyAt is when there is data for the next packet, or Never.
	ReadyAt() sim.Time
	// Fill makes that packet of what there is now, unless it is made already, and returns its payload.
	Fill(now sim.Time) (bytes int)
	// Take says that it is sent.
	Take(now sim.Time)
	// Payload returns that of a packet that was sent.
	Payload(seq int32) (bytes int)
}

// A Gate is a window scheme's hold on the sender.
type Gate interface {
	Allows(seq int32) bool
	// OnSend returns the options for an original that is about to leave, if it has any.
	OnSend(now sim.Time, seq int32) *Options
}

// A Sender is the source of section 5. spm.go has its SPMs, and repair.go and backlog.go its answer to a NAK.
type Sender struct {
	repairQueue
	setup  *SenderRules
	outbox Outbox
	Gate   Gate // nil if only the traffic and the rate limit hold it back

	bucket  bucket
	backlog backlog
	sendAt  sim.Time // when the next packet may leave
	spms    spmTimers
	group   groupState
}

// NewSender returns a sender that starts at time 0, and has so many links.
func NewSender(port Port, links int, rules *SenderRules, outbox Outbox) *Sender {
	return &Sender{
		repairQueue: newRepairQueue(port, links, &rules.Repair),
		setup:       rules,
		outbox:      outbox,
		bucket:      bucket{Limit: rules.Limit},
		backlog:     backlog{bucket: bucket{Limit: rules.RepairLimit}},
		spms:        newSPMTimers(rules),
	}
}

// HasData reports whether an original may still leave.
func (s *Sender) HasData(now sim.Time) bool {
	return now < s.setup.Until && s.outbox.ReadyAt() != Never
}

// OnPacket takes a request.
func (s *Sender) OnPacket(now sim.Time, link Route, p Packet) {
	switch p.Kind {
	case NAK:
		s.onNAK(now, link, p)
	case SPMR:
		s.sendSPM(now)
	case NNAK:
		s.port.note(now, GotNullNAK, p.Seq)
	}
}

// Deadline is when a hold ends, or a packet or an SPM is due.
func (s *Sender) Deadline() sim.Time { return min(s.holdEnds(), s.sendAt, s.spms.at) }

// OnTimer sends all that is due: repairs, then data, then SPMs.
func (s *Sender) OnTimer(now sim.Time) {
	s.openSession(now)
	for s.holdEnds() <= now {
		s.queueRepair(now, s.held.Pop().seq)
	}
	if s.sendAt <= now {
		s.SendWhatIsDue(now)
	}
	if s.spms.at <= now {
		s.onSPMTimer(now)
	}
}

// SendWhatIsDue sends all that the traffic, the buckets and the gate allow. Repairs go first (5.1.3).
func (s *Sender) SendWhatIsDue(now sim.Time) {
	for {
		repairAt := s.nextRepairAt()
		if repairAt <= now {
			s.sendQueuedRepair(now)
			continue
		}
		dataAt := s.nextDataAt(now)
		s.sendAt = min(repairAt, dataAt)
		switch {
		case dataAt > now:
			return
		case s.group.parityLeft > 0:
			s.sendProactive(now)
		default:
			s.sendODATA(now)
		}
	}
}

func (s *Sender) nextDataAt(now sim.Time) sim.Time {
	readyAt := s.outbox.ReadyAt()
	switch {
	case s.repairWaitsForTokens(now):
		return Never
	case s.group.parityLeft > 0:
		return s.bucket.readyAt(s.proactiveBytes())
	case now >= s.setup.Until, s.Gate != nil && !s.Gate.Allows(s.next):
		return Never
	case readyAt > now:
		return readyAt
	}
	// As in libzmq, a packet is filled first, and then waits for its tokens.
	return s.bucket.readyAt(s.setup.HeaderBytes + s.outbox.Fill(now))
}

func (s *Sender) sendODATA(now sim.Time) {
	s.bucket.take(now, s.setup.HeaderBytes+s.outbox.Fill(now))
	s.outbox.Take(now)
	p := Packet{Kind: ODATA, Seq: s.next}
	s.next++
	p.Trail = s.Trail()
	if s.Gate != nil {
		p.Options = s.Gate.OnSend(now, p.Seq)
	}
	if s.rules.Parity.GroupPackets > 0 {
		s.endGroup(&p)
	}
	s.port.Send(now, Subgroup, p)
	s.heartbeatsAfterData(now)
}
