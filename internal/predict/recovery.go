package predict

// A recovery is how a packet of one class spreads through a scope. Times count from when the server passes it on,
// and leave out the way down: a member gets a copy at the time when the server sent it.
type recovery struct {
	class   class
	holdUps []holdUp // by member
}

// A holdUp is the link above a member, as a place at which a packet is held up: the parent has had a copy,
// and the member has not.
type holdUp struct {
	lacking curve // the chance that the packet is held here or above
	first   curve // the chance that it is held here, since its first copy
	passes  curve // by cell: the chance that it gets across, if it is held since a repair
	unasked curve // lacking, if nobody at or under the member asked

	// Of an agent.
	requester requester
	missed    curve // unasked, times the mean number of others' repairs that it has missed by then

	// Of a fork.
	aware    curve // the chance that a gap has shown there, in time for those under it to react
	oneWaits curve // the chance that a typical loss of the first copy under it is not repaired yet
	twoWait  curve // the same for two such losses together

	passValues
}

func (sv *solver) newRecovery(s *scope, c class) recovery {
	r := recovery{class: c, holdUps: make([]holdUp, len(s.members))}
	for i := range r.holdUps {
		m := &s.members[i]
		f := &r.holdUps[i]
		f.lacking = sv.newCurve()
		f.first = sv.newCurve()
		f.passes = sv.newCurve()
		f.unasked = sv.newCurve()
		f.unasked.fill(m.miss())
		if m.isAgent {
			f.requester = sv.newRequester(m, c)
			f.missed = sv.newCurve()
		} else {
			f.aware = sv.newCurve()
			f.oneWaits = sv.newCurve()
			f.twoWait = sv.newCurve()
		}
	}
	return r
}

func (sv *solver) newRequester(m *member, c class) requester {
	a := requester{
		member:    m,
		grid:      sv.grid,
		isLate:    c.isLate(),
		first:     sv.newCurve(),
		unhelped:  sv.newCurve(),
		afterNCF:  sv.points.take(len(sv.grid)),
		afterNone: sv.points.take(len(sv.grid)),
		left:      sv.points.take(len(sv.grid)),
		endless:   sv.newCurve(),
		finite:    sv.newCurve(),
		inFlight:  sv.newCurve(),
	}
	a.unhelped.fill(1)
	a.lookBack()
	return a
}

// spread works out the curves of every holdUp from the requesters' rounds and when the forks are aware.
func (sv *solver) spread(s *scope, r *recovery, t targets) {
	for i := range r.holdUps {
		f := &r.holdUps[i]
		for _, sum := range [...]curve{f.lacking, f.first, f.unasked, f.missed, f.oneWaits, f.twoWait} {
			clear(sum)
		}
	}
	// The rest of a scope's work is about that of one more target.
	sv.work += (len(t.misses) + 1) * len(r.holdUps) * len(sv.grid)
	for target, miss := range t.misses {
		if sv.ctx.Err() != nil {
			return
		}
		for i := range r.holdUps {
			r.holdUps[i].weigh(s, &s.members[i], t, target)
		}
		for i := range s.eachAgent {
			a := &r.holdUps[i].requester
			a.forTarget(miss, sv.scratch)
			if s.agents > 1 {
				a.forOtherTarget(miss, sv.scratch)
			}
		}
		for at := range sv.grid {
			r.gather(s, at)
			if r.scatter(s, at) < sv.negligible {
				break
			}
		}
	}
	for i := 1; i < len(r.holdUps); i++ {
		m := &s.members[i]
		r.holdUps[i].settle(r.holdUps[m.parent].lacking, m.loss)
	}
}

func (t *passValues) weigh(s *scope, m *member, all targets, target int) {
	parent := &s.members[m.parent]
	t.weight = all.weight(target, m.miss())
	t.ownRate = rateBeside(parent, m.miss())
	if m.isAgent {
		t.slopeWeight = all.slopeWeight(target, m.miss())
		return
	}
	t.targetRate = rateBeside(parent, all.misses[target])
	if m.under.losses > 0 {
		// Two agents both miss a repair if it misses the fork, or else if it is lost on the way to each.
		typical := m.under.typicalMiss()
		beyond := typical - m.miss()
		t.typicalWeight = all.weight(target, typical)
		t.pairWeight = all.weight(target, m.miss()+beyond*beyond/m.fromServer.down)
	}
}

// settle makes a holdUp agree with its parent's, and finds its passes. Nothing is held here that has not come.
func (f *holdUp) settle(parentLacking curve, loss float64) {
	f.first[0] = loss * (1 - parentLacking[0])
	f.lacking[0] = parentLacking[0] + f.first[0]
	later := 0.0 // the chance that the packet is held here, since a repair
	for i := 1; i < len(f.lacking); i++ {
		wanted := f.lacking[i] - f.first[i] - parentLacking[i]
		f.first[i] = min(clamp(f.first[i]), f.first[i-1])
		waiting := later + loss*clamp(parentLacking[i-1]-parentLacking[i])
		later = min(clamp(wanted), waiting)
		f.passes[i] = 1 - clamp(later/waiting)
		f.lacking[i] = parentLacking[i] + f.first[i] + later
	}
}
