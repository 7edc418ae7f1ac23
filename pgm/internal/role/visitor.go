package role

import "pgmsim/sim"

// A Visitor is a receiver that joins late, or leaves, or both. One that joins late wants the data from the first
// packet that it hears, and as much before that as OPT_JOIN allows (9.4).
type Visitor struct {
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

// OnPacket drops what comes while the visitor is away.
func (v *Visitor) OnPacket(now sim.Time, from Route, p Packet) {
	if v.stage == listening && (p.Kind == ODATA || p.Kind == SPM) {
		v.start(now, p)
	}
	if v.stage == receiving {
		v.Agent.OnPacket(now, from, p)
	}
}

func (v *Visitor) start(now sim.Time, p Packet) {
	r := v.Receiver
	heard := p.Seq
	if p.Kind == SPM {
		heard++
	}
	first := max(heard-r.Rules.JoinHistory, p.Trail)
	v.stage = receiving
	r.next = first
	r.awaited = first
	if r.decoder != nil {
		r.decoder.start = first
	}
	r.note(now, Started, first)
}

// Deadline is when it joins or leaves, or the receiver's own.
func (v *Visitor) Deadline() sim.Time {
	switch v.stage {
	case expected:
		return v.JoinsAt
	case departed:
		return Never
	}
	return min(v.LeavesAt, v.Agent.Deadline())
}

// OnTimer joins, leaves, or serves the receiver's timers.
func (v *Visitor) OnTimer(now sim.Time) {
	switch {
	case v.stage == expected:
		v.stage = listening
		v.Receiver.note(now, Joined, 0)
		if v.JoinsAt == 0 { // it is there from the session's first packet, as other receivers are
			v.start(now, Packet{Kind: ODATA})
		}
	case now >= v.LeavesAt:
		v.stage = departed
		v.Receiver.note(now, Left, 0)
	default:
		v.Agent.OnTimer(now)
	}
}
