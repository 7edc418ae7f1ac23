package predict

// This file finds the chance that no repair has reached a target by one time. It is a product over the agents,
// once it is known on which links the first copy was lost and how far down a gap has shown. Both are passed down
// the tree, so one pass up and one pass down give it for every member at once.

// A survival is the chance that no NAK from a part of the scope has brought the target a repair.
type survival struct {
	endless float64 // if the agents there who lack the packet never get it, and ask without end
	finite  float64 // if they get it as they do on average
}

// Floors keep a survival from underflow, so that one factor can be divided out of a product again.
const (
	leastFactor  = 1e-25
	leastProduct = 1e-200
)

func (s survival) times(other survival) survival {
	return survival{
		endless: atLeast(s.endless*other.endless, leastProduct),
		finite:  atLeast(s.finite*other.finite, leastProduct),
	}
}

func (s survival) without(factor survival) survival {
	return survival{endless: s.endless / factor.endless, finite: s.finite / factor.finite}
}

// mixed takes other with a given chance.
func (s survival) mixed(other survival, chance float64) survival {
	return survival{
		endless: s.endless + chance*(other.endless-s.endless),
		finite:  s.finite + chance*(other.finite-s.finite),
	}
}

func (s survival) floored() survival {
	return survival{endless: atLeast(s.endless, leastFactor), finite: atLeast(s.finite, leastFactor)}
}

// beside is the survival of the target's neighbours, who get repairs at only a share of their usual rate while it
// gets none. They stop asking only if they win a race: to get the packet before their NAK brings it to the target.
func (s survival) beside(rate float64) float64 {
	lose := 1 - s.finite
	win := rate * (s.finite - s.endless)
	if lose <= 0 || win < 0 {
		return s.finite
	}
	return s.endless + (1-s.endless)*win/(win+lose)
}

// rateBeside is the chance that a repair reaches a fork if it misses a target under it, over the usual chance.
func rateBeside(fork *member, miss float64) float64 {
	if fork.miss() == 0 {
		return 1
	}
	return clamp((miss - fork.miss()) / (miss * fork.fromServer.down))
}

// A subtreeSurvival is the survival of a subtree, if the first copy was lost above it and if it reached its top.
type subtreeSurvival struct {
	lost    survival
	reached survival
}

var (
	fullSurvival        = survival{endless: 1, finite: 1}
	fullSubtreeSurvival = subtreeSurvival{lost: fullSurvival, reached: fullSurvival}
)

// An outside is the survival of all that is not under a fork, times the chance of each state of the fork:
// whether the first copy reached it, and whether it is aware.
type outside struct {
	reachedAware   float64
	reachedUnaware float64
	lostAware      float64
	lostUnaware    float64
}

// with adds some of the fork's children. Under a fork that is unaware, nobody asks.
func (o outside) with(children subtreeSurvival, rate float64) outside {
	o.reachedAware *= children.reached.beside(rate)
	o.lostAware *= children.lost.beside(rate)
	return o
}

// across goes down a link to the next fork.
func (o outside) across(loss, awareToo float64) outside {
	reachedUnaware := o.reachedUnaware + (1-awareToo)*o.reachedAware
	lostUnaware := o.lostUnaware + (1-awareToo)*o.lostAware
	return outside{
		reachedAware:   awareToo * (1 - loss) * o.reachedAware,
		reachedUnaware: (1 - loss) * reachedUnaware,
		lostAware:      awareToo * (o.lostAware + loss*o.reachedAware),
		lostUnaware:    lostUnaware + loss*reachedUnaware,
	}
}

// passValues are a member's part in the two passes.
type passValues struct {
	// For one target: its parts in the values at the member's own miss, and at those of its fork's pairs.
	weight        float64
	slopeWeight   float64
	typicalWeight float64
	pairWeight    float64
	ownRate       float64 // of the member's siblings, if the member is the target
	targetRate    float64

	// For one time.
	awareToo  float64         // the chance that a fork is aware if its parent is
	below     subtreeSurvival // of a fork's children, if it is aware
	behind    subtreeSurvival // of the member and all under it, if its parent is aware
	repaired  float64         // the mean number of losses under an aware fork whose own NAKs have reached the target
	elsewhere outside
}

// gather multiplies the survivals from the agents up.
func (r *recovery) gather(s *scope, at int) {
	for i := range r.holdUps {
		r.holdUps[i].below = fullSubtreeSurvival
		r.holdUps[i].repaired = 0
	}
	for i := len(r.holdUps) - 1; i > 0; i-- {
		m := &s.members[i]
		f := &r.holdUps[i]
		parent := &r.holdUps[m.parent]
		ifAware := 1 / atLeast(parent.aware[at], leastFactor)
		var lost, reached survival
		if m.isAgent {
			lost = survival{endless: 1 - ifAware*f.requester.endless[at], finite: 1 - ifAware*f.requester.finite[at]}
			noneInFlight := 1 - ifAware*f.requester.inFlight[at]
			reached = survival{endless: noneInFlight, finite: noneInFlight}
		} else {
			f.awareToo = clamp(ifAware * f.aware[at])
			lost = fullSurvival.mixed(f.below.lost, f.awareToo)
			reached = fullSurvival.mixed(f.below.reached, f.awareToo)
			parent.repaired += (1 - m.loss) * f.awareToo * f.repaired
		}
		f.behind.lost = lost.floored()
		f.behind.reached = reached.mixed(lost, m.loss).floored()
		parent.repaired += m.loss * (1 - f.behind.lost.endless)
		parent.below.lost = parent.below.lost.times(f.behind.lost)
		parent.below.reached = parent.below.reached.times(f.behind.reached)
	}
}

// scatter takes the survival of the rest of the scope down to each member, and adds the target's part to its curves.
// It returns the mean number of members that lack the packet, were they all like the target.
func (r *recovery) scatter(s *scope, at int) (lacking float64) {
	server := &r.holdUps[0]
	server.elsewhere = outside{reachedAware: server.aware[at], reachedUnaware: 1 - server.aware[at]}
	server.addPairs(&s.members[0], at)
	for i := 1; i < len(r.holdUps); i++ {
		m := &s.members[i]
		f := &r.holdUps[i]
		parent := &r.holdUps[m.parent]
		siblings := subtreeSurvival{
			lost:    parent.below.lost.without(f.behind.lost),
			reached: parent.below.reached.without(f.behind.reached),
		}
		o := parent.elsewhere.with(siblings, f.ownRate)
		// While the member has no copy, nobody under it has.
		ownSurvival := f.behind.lost.endless
		lostHere := m.loss * (o.reachedUnaware + o.reachedAware*ownSurvival)
		lostAnywhere := lostHere + o.lostUnaware + o.lostAware*ownSurvival
		unasked := m.loss*(o.reachedUnaware+o.reachedAware) + o.lostUnaware + o.lostAware

		f.first[at] += f.weight * lostHere
		f.lacking[at] += f.weight * lostAnywhere
		f.unasked[at] += f.weight * unasked
		lacking += lostAnywhere
		if m.isAgent {
			f.missed[at] += f.slopeWeight * unasked
			continue
		}
		f.elsewhere = parent.elsewhere.with(siblings, f.targetRate).across(m.loss, f.awareToo)
		f.addPairs(m, at)
	}
	return lacking
}

// addPairs adds the target's part to a fork's oneWaits and twoWait.
func (f *holdUp) addPairs(m *member, at int) {
	if m.under.losses == 0 {
		return
	}
	ownSurvival := 1 - f.repaired/m.under.losses
	unaware := f.elsewhere.reachedUnaware / m.fromServer.down
	aware := f.elsewhere.reachedAware / m.fromServer.down * f.below.reached.finite
	f.oneWaits[at] += f.typicalWeight * (unaware + aware*ownSurvival)
	f.twoWait[at] += f.pairWeight * (unaware + aware*ownSurvival*ownSurvival)
}
