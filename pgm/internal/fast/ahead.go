package fast

import (
	"slices"

	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// Shortcut: a receiver runs ahead of the clock. It takes each packet when that is sent, stamped with its time of
// arrival, and its timers are run up to that time first.
//
// It is exact because a receiver hears only from its server, over FIFO links, so packets reach it in the order of
// sending; and what it sends still waits in the queue for its time.

// A member is a node that receives. What each packet touches stands together, from the end of its record
// to the start of its role, so that it takes few cache lines. A router has only the link, the node and the rank.
type member struct {
	record   tally.Receiver
	link     *downstream.Link
	deadline sim.Time // its role's, kept here to spare the inner loop a call
	clocked  *clocked // nil if it always runs ahead
	node     sim.Node
	// isUnwrapped says that the role alone takes its packets.
	isUnwrapped bool
	isBatched   bool
	role.Receiver

	zone        *zone
	rank        int32 // in preorder
	upLoadBytes int64
	// lag is how long after a timer anything else can first feel it.
	lag     sim.Time
	eventAt sim.Time

	agent     role.Agent
	log       *sendLog // nil if it may not be batched
	pathDelay sim.Time // from the times in that log
}

func (z *zone) addMember(v sim.Node, index int, link *sim.Link) {
	m := &z.members[v]
	m.Receiver = z.NewReceiver(index, m.port(), link)
	m.deadline = role.Never
	m.eventAt = role.Never
	m.agent = z.Wrap(index, &m.Receiver, &m.record)
	sets := z.down.setsOf(v)
	sets.members |= downstream.BitOf(v)
	sets.behind |= downstream.BitOf(v)
	if m.Relays {
		sets.relays |= downstream.BitOf(v)
	}
	z.setUnwrapped(v, m.agent == &m.Receiver)
	if !m.Relays {
		m.lag = z.climbTime(v)
	}
	z.addClocked(v, index)
}

func (z *zone) setUnwrapped(v sim.Node, isUnwrapped bool) {
	z.members[v].isUnwrapped = isUnwrapped
	sets := z.down.setsOf(v)
	sets.wrapped |= downstream.BitOf(v)
	if isUnwrapped {
		sets.wrapped &^= downstream.BitOf(v)
	}
}

// giveMembers gives the latest packet to some of one word.
func (z *zone) giveMembers(word uint, members uint64, p role.Packet) {
	sets := &z.down.nodes[word]
	apart := z.down.Apart()[word]
	for ; members != 0; members &= members - 1 {
		m := sets.lowest(members)
		if m.isBatched {
			z.flush(m.node)
		}
		at := m.link.ArrivalAt(apart)
		if m.clocked != nil {
			z.giveOrHold(m.node, at, p)
			continue
		}
		before := m.deadline
		if before <= at {
			m.runTimers(at)
		}
		if m.isUnwrapped {
			m.OnPacket(at, role.Up, p)
		} else {
			m.agent.OnPacket(at, role.Up, p)
		}
		m.deadline = m.Deadline()
		if m.deadline != before {
			z.watchMember(m.node, m)
		}
	}
}

func (m *member) runTimers(until sim.Time) {
	for m.deadline <= until {
		m.OnTimer(m.deadline)
		m.deadline = m.Deadline()
	}
}

// catchUp runs the timers that no packet can forestall: one sent from now on takes longer than the links' delay.
func (z *zone) catchUp(v sim.Node) {
	m := z.flushed(v)
	m.runTimers(min(z.now+m.link.Delay(), z.End))
	z.watchMember(v, m)
}

// Shortcut: most timers get no event. A member has to be looked at only by the time that its NAK would be due at
// its server, and by then a packet has usually run its timers, or has put them off. So those times are kept in
// an array, and a sweep at intervals gives an event to the few that fall before the next sweep.
//
// It is exact because every member is still caught up before anything can feel its timer.
type sweep struct {
	dues     []sim.Time // by sim.Node
	at       sim.Time   // of the next one, or Never
	interval sim.Time
}

func newSweep(nodes int, packetInterval sim.Time) sweep {
	const shortest = 10 * sim.Millisecond
	dues := slices.Repeat([]sim.Time{role.Never}, nodes)
	return sweep{dues: dues, at: role.Never, interval: max(packetInterval, shortest)}
}

// watchMember follows every call of a member's role.
func (z *zone) watchMember(v sim.Node, m *member) {
	if m.deadline > z.End {
		z.sweep.dues[v] = role.Never
		return
	}
	due := m.deadline + m.lag
	z.sweep.dues[v] = due
	if z.sweep.at == role.Never {
		z.planSweep(z.now + z.sweep.interval)
	}
	if due < z.sweep.at && due < m.eventAt {
		m.eventAt = due
		z.events.Push(sim.Event{At: due, Key: session.Key(session.ReceiverTimer, int32(v))})
	}
}

func (z *zone) wake(v sim.Node) {
	if z.members[v].eventAt == z.now {
		z.members[v].eventAt = role.Never
		z.catchUp(v)
	}
}

func (z *zone) planSweep(at sim.Time) {
	z.sweep.at = at
	z.events.Push(sim.Event{At: at, Key: session.Key(session.ReceiverTimer, int32(top))})
}

func (z *zone) sweepMembers() {
	next := z.now + z.sweep.interval
	z.sweep.at = next
	earliest := role.Never
	for v, due := range z.sweep.dues {
		if due < next {
			z.catchUp(sim.Node(v))
			due = z.sweep.dues[v]
		}
		earliest = min(earliest, due)
	}
	z.sweep.at = role.Never
	if earliest != role.Never {
		z.planSweep(max(next, earliest))
	}
}
