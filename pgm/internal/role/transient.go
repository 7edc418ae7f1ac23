package role

import "pgmsim/sim"

// A TransientReceiver joins late, or leaves, or both. One that joins late wants the data from the first
// packet that it hears, and as much before that as OPT_JOIN allows (9.4).
type TransientReceiver struct {
	Agent
	Receiver          *Receiver // which Agent is, or wraps
	JoinsAt, LeavesAt sim.Time

	stage stage
}

type stage uint8

const (
	expected stage = iota
	listening
	receiving
	departed
)

// OnPacket drops what comes while the receiver is away.
func (t *TransientReceiver) OnPacket(now sim.Time, from Route, p Packet) {
	if t.stage == listening && (p.Kind == ODATA || p.Kind == SPM) {
		t.start(now, p)
	}
	if t.stage == receiving {
		t.Agent.OnPacket(now, from, p)
	}
}

func (t *TransientReceiver) start(now sim.Time, p Packet) {
	r := t.Receiver
	heard := p.Seq
	if p.Kind == SPM {
		heard++
	}
	first := max(heard-r.Rules.JoinHistory, p.Trail)
	t.stage = receiving
	r.next = first
	r.awaited = first
	if r.decoder != nil {
		r.decoder.start = first
	}
	r.note(now, Started, first)
}

// Deadline is when it joins or leaves, or the receiver's own.
func (t *TransientReceiver) Deadline() sim.Time {
	switch t.stage {
	case expected:
		return t.JoinsAt
	case departed:
		return Never
	}
	return min(t.LeavesAt, t.Agent.Deadline())
}

// OnTimer joins, leaves, or serves the receiver's timers.
func (t *TransientReceiver) OnTimer(now sim.Time) {
	switch {
	case t.stage == expected:
		t.stage = listening
		t.Receiver.note(now, Joined, 0)
		if t.JoinsAt == 0 { // it is there from the session's first packet, as other receivers are
			t.start(now, Packet{Kind: ODATA})
		}
	case now >= t.LeavesAt:
		t.stage = departed
		t.Receiver.note(now, Left, 0)
	default:
		t.Agent.OnTimer(now)
	}
}
