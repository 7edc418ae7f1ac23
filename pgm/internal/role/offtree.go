package role

import "pgmsim/sim"

// An OffTree repairer is a receiver that also repairs for the router above it (9.5.2.2). It answers that router
// alone, which sends the repair on to those who asked.
type OffTree struct {
	Agent
	Receiver *Receiver // which Agent is, or wraps
	Rules    *RepairRules
	FailsAt  sim.Time // from then on it only receives

	encoder encoder
	trail   int32 // the latest that it has heard. Its repairs carry that, as if they came from the source
}

// OnPacket takes a poll or a redirected NAK itself, and lets the receiver take the rest.
func (o *OffTree) OnPacket(now sim.Time, from Route, p Packet) {
	switch {
	case p.Kind != POLL && p.Kind != NAK:
		o.trail = max(o.trail, p.Trail)
		o.Agent.OnPacket(now, from, p)
	case now >= o.FailsAt && p.Kind == NAK:
		o.Receiver.Ignore(now, p)
	case now >= o.FailsAt:
	case p.Kind == POLL:
		o.answer(now, Packet{Kind: POLR})
	default:
		o.onNAK(now, p)
	}
}

func (o *OffTree) answer(now sim.Time, p Packet) {
	if p.Kind == RDATA || p.Kind == Parity {
		p.Trail = min(o.trail, p.Seq) // its store may reach further back than the source's window
	}
	p.ownOptions().Repairer = o.Receiver.Node
	o.Receiver.Send(now, Up, p)
}

// onNAK confirms a NAK, and then repairs, or hands the NAK back.
func (o *OffTree) onNAK(now sim.Time, nak Packet) {
	o.answer(now, Packet{Kind: NCF, Seq: nak.Seq, Options: nak.Options})
	end := max(nak.Options.GroupEnd, nak.Seq+1)
	if !o.has(nak.Seq, end) {
		o.answer(now, nak)
		return
	}
	o.answer(now, Packet{Kind: NNAK, Seq: nak.Seq})
	if !nak.IsForParity() {
		o.Receiver.note(now, Repaired, nak.Seq)
		o.answer(now, Packet{Kind: RDATA, Seq: nak.Seq})
	}
	for range nak.Options.Count {
		o.Receiver.note(now, Encoded, nak.Seq)
		o.answer(now, o.encoder.onDemand(&o.Rules.Parity, nak.Seq, end))
	}
}

// has reports whether the store holds all packets from one number up to another.
func (o *OffTree) has(first, end int32) bool {
	r := o.Receiver
	for range r.gaps.within(first, end) {
		return false
	}
	return end <= r.next && first >= r.next-min(o.Rules.WindowPackets, r.Rules.ForgetAfter)
}
