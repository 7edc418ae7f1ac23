package role

import "pgmsim/sim"

// This file is how a receiver asks for parity (11.5). A group waits until all of it has been sent.
// Then it goes through the phases of 6.3, as a gap does.

// deadline may be called on nil.
func (d *decoder) deadline() sim.Time {
	if d == nil {
		return Never
	}
	return d.soonest
}

// awaitsEnd reports whether any packet could set off a NAK for parity. It may be called on nil.
func (d *decoder) awaitsEnd() bool {
	return d != nil && len(d.groups) > 0 && d.groups[len(d.groups)-1].awaitsEnd()
}

func (g *group) awaitsEnd() bool { return g.phase == awaitingGroup && !g.isSelective }

func (d *decoder) setTimer(g *group, phase phase, due sim.Time) {
	g.phase = phase
	g.due = due
	d.soonest = min(d.soonest, due)
}

// reviewGroups follows each packet, and starts to ask for the groups that it shows to be over.
func (r *Receiver) reviewGroups(now sim.Time, p Packet) {
	d := r.decoder
	isIdle := p.Kind == SPM && p.Seq == d.spmLead
	if p.Kind == SPM {
		d.spmLead = p.Seq
	}
	r.dropSpentGroups()
	from := len(d.groups)
	for from > 0 && d.groups[from-1].phase == awaitingGroup && d.rules.OnDemand {
		from--
	}
	for i := from; i < len(d.groups); i++ {
		g := &d.groups[i]
		if p.Options != nil && p.Options.GroupEnd > g.seq {
			g.end = min(g.end, p.Options.GroupEnd)
		}
		switch {
		case r.isOver(g, p):
			r.backOffForParity(now, g)
		case isIdle:
			r.askSelectively(now, g)
		}
	}
	r.deliver(now)
}

// isOver reports whether a packet shows that a group's data and proactive parity have all been sent.
func (r *Receiver) isOver(g *group, p Packet) bool {
	proactive := r.decoder.rules.Proactive
	switch {
	case r.next != g.end:
		return r.next > g.end
	case p.Kind == Parity:
		return p.Seq == g.seq && p.Options.Index >= proactive-1
	}
	return proactive == 0 || p.Kind == SPM
}

// backOffForParity lets those who lack more ask sooner, so that their NCF spares the others a NAK.
func (r *Receiver) backOffForParity(now sim.Time, g *group) {
	const forParity = 1 << 31
	draw := r.Backoffs.At(uint64(g.seq)<<32 | forParity | uint64(g.attempt()))
	wait := sim.Time(draw.Below(int64(r.Timers.Backoff))) / sim.Time(g.needs())
	r.decoder.setTimer(g, backingOff, now+wait)
}

// askSelectively is for a group that no parity can be made of: the sender has paused in it, or has lost a part.
func (r *Receiver) askSelectively(now sim.Time, g *group) {
	g.isSelective = true
	r.decoder.setTimer(g, abandoned, Never)
	for slot := range r.gaps.within(g.seq, g.end) {
		if r.gaps.slots[slot].phase == awaitingGroup {
			r.backOff(now, slot, r.gaps.slots[slot].seq)
		}
	}
}

func (r *Receiver) expireGroups(now sim.Time) {
	d := r.decoder
	soonest := Never
	for i := range d.groups {
		g := &d.groups[i]
		for g.due <= now {
			r.expireGroup(now, g)
		}
		soonest = min(soonest, g.due)
	}
	d.soonest = soonest
}

func (r *Receiver) expireGroup(now sim.Time, g *group) {
	switch {
	case !r.shareState(g):
		r.decoder.setTimer(g, abandoned, Never)
	case g.phase == backingOff:
		r.askForParity(now, g)
	case g.phase == awaitingNCF:
		r.fallBack(now, g.seq)
		r.retryGroup(now, g, &g.ncfTimeouts, r.Rules.NCFRetries, OutOfNCFRetries)
	default:
		r.retryGroup(now, g, &g.dataTimeouts, r.Rules.DataRetries, OutOfDataRetries)
	}
}

// shareState tells the gaps that await a group how its NAKs have fared, and reports whether it has any such gap.
func (r *Receiver) shareState(g *group) (hasAwaiting bool) {
	for slot := range r.gaps.within(g.seq, g.end) {
		member := &r.gaps.slots[slot]
		if member.phase == awaitingGroup {
			member.answer = g.answer
			hasAwaiting = true
		}
	}
	return hasAwaiting
}

func (r *Receiver) askForParity(now sim.Time, g *group) {
	if r.Rules.NeedsSPM && r.lacksSPM() {
		r.giveUpGroup(now, g, NoSPM)
		return
	}
	r.decoder.setTimer(g, awaitingNCF, now+r.grown(r.Timers.NCFWait, g.ncfTimeouts))
	if !r.Passive {
		g.noteNAK()
		r.shareState(g)
		r.sendNAK(now, forParity(NAK, g.seq, g.end, g.needs()))
	}
}

func (r *Receiver) retryGroup(now sim.Time, g *group, timeouts *int32, allowed int32, cause Cause) {
	if *timeouts == allowed {
		r.giveUpGroup(now, g, cause)
		return
	}
	*timeouts++
	r.backOffForParity(now, g)
}

func (r *Receiver) giveUpGroup(now sim.Time, g *group, cause Cause) {
	r.decoder.setTimer(g, abandoned, Never)
	for slot := range r.gaps.within(g.seq, g.end) {
		if r.gaps.slots[slot].phase == awaitingGroup {
			r.giveUp(now, slot, cause)
		}
	}
	r.deliver(now)
}

// onParityNCF confirms a NAK only if it promises as many packets as the receiver needs.
func (r *Receiver) onParityNCF(now sim.Time, p Packet) {
	at, found := r.decoder.find(p.Seq)
	if !found {
		return
	}
	g := &r.decoder.groups[at]
	switch {
	case g.phase == awaitingGroup || g.phase == abandoned:
	case p.IsGone():
		r.askSelectively(now, g)
	case p.Options.Count >= g.needs():
		if g.phase == backingOff {
			r.note(now, Suppressed, g.seq)
		}
		g.answer = confirmed
		r.shareState(g)
		r.decoder.setTimer(g, awaitingData, now+r.grown(r.Timers.DataWait, g.dataTimeouts))
	}
}

// forParity returns a NAK or an NCF for so many parity packets of a group.
func forParity(kind Kind, first, end, count int32) Packet {
	return Packet{Kind: kind, Seq: first, Options: &Options{GroupEnd: end, Count: count}}
}
