package predict

// This file finds the chance that no repair has reached a target by one time. It is a product over the agents,
// once it is known on which links the first copy was lost and how far down a gap has shown. Both are passed down
// the tree, so one pass up and one pass down give it for every member at once.

// A hush is the chance that no NAK from a part of the scope has brought the target a repair.
type hush struct {
	stuck  float64 // if the agents there who lack the packet never get it
	mortal float64 // if they get it as they do on average
}

// Floors keep a hush from underflow, so that one factor can be divided out of a product again.
const (
	leastFactor  = 1e-25
	leastProduct = 1e-200
)

func (h hush) times(other hush) hush {
	return hush{
		stuck:  atLeast(h.stuck*other.stuck, leastProduct),
		mortal: atLeast(h.mortal*other.mortal, leastProduct),
	}
}

func (h hush) without(factor hush) hush {
	return hush{stuck: h.stuck / factor.stuck, mortal: h.mortal / factor.mortal}
}

// mixed takes other with a given chance.
func (h hush) mixed(other hush, chance float64) hush {
	return hush{
		stuck:  h.stuck + chance*(other.stuck-h.stuck),
		mortal: h.mortal + chance*(other.mortal-h.mortal),
	}
}

func (h hush) floored() hush {
	return hush{stuck: atLeast(h.stuck, leastFactor), mortal: atLeast(h.mortal, leastFactor)}
}

// beside is the hush of the target's neighbours, who get repairs at only a share of their usual pace while it gets
// none. They fall silent only if they win a race: to get the packet before a NAK of theirs brings it to the target.
func (h hush) beside(pace float64) float64 {
	lose := 1 - h.mortal
	win := pace * (h.mortal - h.stuck)
	if lose <= 0 || win < 0 {
		return h.mortal
	}
	return h.stuck + (1-h.stuck)*win/(win+lose)
}

// paceBeside is the chance that a repair reaches a fork if it misses a target under it, over the usual chance.
func paceBeside(fork *member, miss float64) float64 {
	if fork.miss() == 0 {
		return 1
	}
	return clamp((miss - fork.miss()) / (miss * fork.fromServer.down))
}

// A silence is the hush of a subtree, if the first copy was lost above it and if it reached its top.
type silence struct {
	lost    hush
	reached hush
}

var (
	wholeHush    = hush{stuck: 1, mortal: 1}
	wholeSilence = silence{lost: wholeHush, reached: wholeHush}
)

// An outside is the hush of all that is not under a fork, times the chance of each state of the fork:
// whether the first copy reached it, and whether it is awake.
type outside struct {
	reachedAwake  float64
	reachedAsleep float64
	lostAwake     float64
	lostAsleep    float64
}

// with adds some of the fork's children. Under a fork that is asleep, nobody asks.
func (o outside) with(children silence, pace float64) outside {
	o.reachedAwake *= children.reached.beside(pace)
	o.lostAwake *= children.lost.beside(pace)
	return o
}

// across goes down a link to the next fork.
func (o outside) across(loss, wakes float64) outside {
	reachedAsleep := o.reachedAsleep + (1-wakes)*o.reachedAwake
	lostAsleep := o.lostAsleep + (1-wakes)*o.lostAwake
	return outside{
		reachedAwake:  wakes * (1 - loss) * o.reachedAwake,
		reachedAsleep: (1 - loss) * reachedAsleep,
		lostAwake:     wakes * (o.lostAwake + loss*o.reachedAwake),
		lostAsleep:    lostAsleep + loss*reachedAsleep,
	}
}

// A tally is a member's part in the two passes.
type tally struct {
	// For one target: its parts in the values at the member's own miss, and at those of its fork's pairs.
	weight        float64
	slopeWeight   float64
	typicalWeight float64
	pairWeight    float64
	ownPace       float64 // of the member's siblings, if the member is the target
	targetPace    float64

	// For one time.
	wakes     float64 // the chance that a fork is awake if its parent is
	below     silence // of a fork's children, if it is awake
	behind    silence // of the member and all under it, if its parent is awake
	cured     float64 // of the losses under an awake fork, the mean number whose own NAKs have reached the target
	elsewhere outside
}

// gather multiplies the silences from the agents up.
func (r *recovery) gather(s *scope, at int) {
	for i := range r.fronts {
		r.fronts[i].below = wholeSilence
		r.fronts[i].cured = 0
	}
	for i := len(r.fronts) - 1; i > 0; i-- {
		m := &s.members[i]
		f := &r.fronts[i]
		parent := &r.fronts[m.parent]
		ifAwake := 1 / atLeast(parent.awake[at], leastFactor)
		var lost, reached hush
		if m.isAgent {
			lost = hush{stuck: 1 - ifAwake*f.asker.stuck[at], mortal: 1 - ifAwake*f.asker.mortal[at]}
			noneInFlight := 1 - ifAwake*f.asker.inFlight[at]
			reached = hush{stuck: noneInFlight, mortal: noneInFlight}
		} else {
			f.wakes = clamp(ifAwake * f.awake[at])
			lost = wholeHush.mixed(f.below.lost, f.wakes)
			reached = wholeHush.mixed(f.below.reached, f.wakes)
			parent.cured += (1 - m.loss) * f.wakes * f.cured
		}
		f.behind.lost = lost.floored()
		f.behind.reached = reached.mixed(lost, m.loss).floored()
		parent.cured += m.loss * (1 - f.behind.lost.stuck)
		parent.below.lost = parent.below.lost.times(f.behind.lost)
		parent.below.reached = parent.below.reached.times(f.behind.reached)
	}
}

// scatter takes the hush of the rest of the scope down to each member, and adds the target's part to its curves.
// It returns the mean number of members that lack the packet, were they all like the target.
func (r *recovery) scatter(s *scope, at int) (lacking float64) {
	server := &r.fronts[0]
	server.elsewhere = outside{reachedAwake: server.awake[at], reachedAsleep: 1 - server.awake[at]}
	server.addPairs(&s.members[0], at)
	for i := 1; i < len(r.fronts); i++ {
		m := &s.members[i]
		f := &r.fronts[i]
		parent := &r.fronts[m.parent]
		siblings := silence{
			lost:    parent.below.lost.without(f.behind.lost),
			reached: parent.below.reached.without(f.behind.reached),
		}
		o := parent.elsewhere.with(siblings, f.ownPace)
		// While the member has no copy, nobody under it has.
		ownHush := f.behind.lost.stuck
		lostHere := m.loss * (o.reachedAsleep + o.reachedAwake*ownHush)
		lostAnywhere := lostHere + o.lostAsleep + o.lostAwake*ownHush
		unasked := m.loss*(o.reachedAsleep+o.reachedAwake) + o.lostAsleep + o.lostAwake

		f.first[at] += f.weight * lostHere
		f.lacking[at] += f.weight * lostAnywhere
		f.unasked[at] += f.weight * unasked
		lacking += lostAnywhere
		if m.isAgent {
			f.missed[at] += f.slopeWeight * unasked
			continue
		}
		f.elsewhere = parent.elsewhere.with(siblings, f.targetPace).across(m.loss, f.wakes)
		f.addPairs(m, at)
	}
	return lacking
}

// addPairs adds the target's part to a fork's oneWaits and twoWait.
func (f *front) addPairs(m *member, at int) {
	if m.under.losses == 0 {
		return
	}
	ownHush := 1 - f.cured/m.under.losses
	asleep := f.elsewhere.reachedAsleep / m.fromServer.down
	awake := f.elsewhere.reachedAwake / m.fromServer.down * f.below.reached.mortal
	f.oneWaits[at] += f.typicalWeight * (asleep + awake*ownHush)
	f.twoWait[at] += f.pairWeight * (asleep + awake*ownHush*ownHush)
}
