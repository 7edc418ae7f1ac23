package predict

// This file finds the chance that every receiver has a packet by a deadline. The time at which a member gets it
// depends on its parent's alone, so that chance is passed up the tree, for each time at which a member may get it.

// A completion is that chance for a scope and all under it, for one class. Times count from when the subgroup's
// farthest receiver could have had the packet.
type completion struct {
	done     curve
	lossless curve // done, if no link of the scope loses the first copy
	unaware  curve // the chance that the server sees no later packet in time for any NAK to help
}

// A deadline is one member's part in it, for one time.
type deadline struct {
	byMs    float64 // the latest that the member can get the packet
	by      point
	cursor  cursor
	served  *response // if the member is a server
	classes []int     // then, by cell: the class that a packet has there

	// By the cell in which it gets the packet: the chance that all under it are in time. Cell 0 is the first copy.
	met curve

	// For the first copy.
	lossless float64 // met, if no link of the scope under it loses the copy
	anyLoss  float64 // the chance that the children counted so far lose the copy somewhere
	shared   float64 // the chance of a cause that would explain how often two losses both miss the deadline
}

// complete takes the response of each member that is a server.
func (sv *solver) complete(s *scope, r *recovery, served []*response) completion {
	deadlines := make([]deadline, len(s.members))
	for i := range deadlines {
		d := &deadlines[i]
		*d = deadline{cursor: sv.grid.cursor(), served: served[i], met: sv.newCurve()}
		d.met.fill(1) // which a receiver's stays
		if d.served != nil {
			d.classes = sv.classesBelow(r.class, d.served.arrival)
		}
	}
	e := sv.newCompletion()
	for at, ms := range sv.grid {
		for i := range deadlines {
			slackMs := sv.deepestMs[s.server] - sv.deepestMs[s.members[i].node]
			deadlines[i].set(ms+slackMs, &r.holdUps[i])
		}
		for i := len(deadlines) - 1; i > 0; i-- {
			m := &s.members[i]
			deadlines[i].passUp(&deadlines[m.parent], m, &r.holdUps[i])
		}
		e.done[at] = deadlines[0].met[0]
		e.lossless[at] = deadlines[0].lossless
		e.unaware[at] = 1 - r.holdUps[0].aware.at(deadlines[1].by)
		if 1-e.done[at] < sv.negligible {
			break
		}
	}
	return e
}

// newCompletion is that of a scope which is always done.
func (sv *solver) newCompletion() completion {
	size := len(sv.grid)
	e := completion{done: make(curve, size), lossless: make(curve, size), unaware: make(curve, size)}
	e.done.fill(1)
	e.lossless.fill(1)
	return e
}

// classesBelow returns the class that a packet has at a server below, by the cell in which it gets there.
func (sv *solver) classesBelow(above class, below *arrival) []int {
	classes := make([]int, len(sv.grid))
	late := sv.grid.cursor()
	if above.isLate() {
		classes[0] = below.classOf(late.seek(above.meanMs).cell)
	}
	for cell := 1; cell < len(classes); cell++ {
		classes[cell] = below.classOf(late.seek(above.meanMs + sv.grid.middleMs(cell)).cell)
	}
	return classes
}

// set starts a deadline afresh, with none of the member's children counted.
func (d *deadline) set(byMs float64, f *holdUp) {
	d.byMs = byMs
	d.by = d.cursor.seek(byMs)
	d.anyLoss = 0
	d.shared = 1
	if d.served != nil {
		d.serve()
	} else if f.oneWaits != nil {
		d.met[:d.by.cell+1].fill(1)
		one := f.oneWaits.at(d.by)
		two := f.twoWait.at(d.by)
		if two > one*one {
			d.shared = one * one / two
		}
	}
	d.lossless = d.met[0]
}

// serve fills in met for a server, whose subgroup has the time that is left.
func (d *deadline) serve() {
	g := d.cursor.grid
	d.met[0] = d.served.done[d.classes[0]].at(d.by)
	left := d.cursor
	for cell := 1; cell <= d.by.cell; cell++ {
		cameMs := (g[cell-1] + min(g[cell], d.byMs)) / 2
		d.met[cell] = d.served.done[d.classes[cell]].at(left.seek(d.byMs - cameMs))
	}
}

// passUp counts a member in its parent's deadline, across the link between them.
func (d *deadline) passUp(parent *deadline, m *member, f *holdUp) {
	var afterFirst float64  // the chance that the first copy is lost here, and the deadline met
	var afterRepair float64 // the chance to meet it, if a repair is lost here in the cell
	inTime := d.by.share
	// This is the innermost loop, so it reads no field, and its slices are cut to one length.
	end := d.by.cell + 1
	own, first, passes := d.met[:end], f.first[:end], f.passes[:end]
	above := parent.met[:parent.by.cell+1]
	if m.parent == 0 {
		above = nil // times count from when the server has the packet, so only its cell 0 is read
	}
	loss := m.loss
	for cell := end - 1; cell > 0; cell-- {
		met := inTime * own[cell]
		inTime = 1
		afterFirst += (first[cell-1] - first[cell]) * met
		afterRepair += passes[cell] * (met - afterRepair)
		if cell < len(above) {
			above[cell] *= (1-loss)*own[cell] + loss*afterRepair
		}
	}
	met := (1-m.loss)*d.met[0] + m.loss*clamp(afterFirst/f.first[0])

	// Losses wait for the same repairs, so they tend to miss a deadline together. All missing is put down to one cause.
	counted := newRisk(parent.met[0], parent.lossless, parent.anyLoss)
	added := newRisk(met, d.lossless, m.anyLoss())
	cause := max(parent.shared, counted.ifLost, added.ifLost)
	both := clamp(counted.misses * added.misses / cause)
	parent.lossless *= d.lossless
	parent.met[0] = parent.lossless * clamp(1-counted.misses-added.misses+both)
	parent.anyLoss = either(parent.anyLoss, m.anyLoss())
}

// A risk is what the losses in one part of a scope add to the chance of missing a deadline.
type risk struct {
	misses float64 // the chance that they miss one which would otherwise be met
	ifLost float64 // the same, given that there is a loss
}

func newRisk(met, lossless, anyLoss float64) risk {
	misses := clamp(1 - met/lossless)
	return risk{misses: misses, ifLost: clamp(misses / anyLoss)}
}

// join counts another scope of the same server in a completion. anyLoss is that of the scopes counted so far.
// Scopes share nothing but the server's wait for a later packet: while it is unaware, every loss stands.
func (e completion) join(anyLoss float64, other completion, otherAnyLoss float64) {
	for at := range e.done {
		counted := newRisk(e.done[at], e.lossless[at], anyLoss)
		added := newRisk(other.done[at], other.lossless[at], otherAnyLoss)
		unaware := min(e.unaware[at], other.unaware[at], counted.ifLost, added.ifLost)
		bothIfLost := unaware + clamp((counted.ifLost-unaware)*(added.ifLost-unaware)/(1-unaware))
		both := counted.misses * added.misses
		if unaware > 0 {
			both *= bothIfLost / (counted.ifLost * added.ifLost)
		}
		e.lossless[at] *= other.lossless[at]
		e.done[at] = e.lossless[at] * clamp(1-counted.misses-added.misses+both)
		e.unaware[at] = max(e.unaware[at], other.unaware[at])
	}
}
