package fast

import (
	"cmp"

	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/downstream"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// This file is the members that cannot always run ahead, since what they do depends on the rest of the run at that
// instant. Those are a join until the receiver has caught up, a leave, a repair server's failure, and the giving up of
// a packet after a repairer's failure. Such a member has an event for each timer, and for each packet that could
// lead to one of those. All other packets it takes as any member does.

type clocked struct {
	session.Host
	// changeAt is its next join, leave or failure, or Never.
	changeAt sim.Time
	// failureAt is from when it may lose a packet to a failure, or Never.
	failureAt sim.Time
	// mayUnwrap says that its role alone can take its packets, at some times.
	mayUnwrap bool
	hasEnded  bool

	held    fifo.Queue[heldPacket]
	timerAt sim.Time // of its latest event for a timer
}

type heldPacket struct {
	arrival
	wire sim.Packet
}

// forClockedMember is the Arg of their events.
const forClockedMember = 1

func (z *zone) addClocked(v sim.Node, index int) {
	if !z.ChangesRoutesOrMembers {
		return
	}
	m := &z.members[v]
	c := &clocked{Host: z.Hosts[index], changeAt: role.Never, failureAt: role.Never, timerAt: role.Never}
	if m.Relays {
		c.changeAt = z.FailsAt(index)
	} else {
		c.failureAt = z.FirstFailureFor(index)
		c.mayUnwrap = z.OnlyComesAndGoes(index, &m.Receiver)
	}
	if c.IsTransient() {
		c.changeAt = c.JoinsAt
	}
	if min(c.changeAt, c.failureAt) != role.Never {
		m.clocked = c
		z.reviewClocked(v, m)
	}
}

// giveOrHold is give for such a member.
func (z *zone) giveOrHold(v sim.Node, at sim.Time, p role.Packet) {
	m := &z.members[v]
	c := m.clocked
	if c.held.Len() == 0 && z.mayRunAhead(m, at, p) {
		z.giveClocked(m, at, p)
	} else {
		z.taken.Held++
		c.held.Push(heldPacket{arrival: arrival{at: at, packet: p}, wire: z.down.latest})
		z.events.Push(sim.Event{At: at, Key: session.Key(session.FromAbove, int32(v)), Arg: forClockedMember})
	}
	z.reviewClocked(v, m)
}

func (z *zone) mayRunAhead(m *member, at sim.Time, p role.Packet) bool {
	c := m.clocked
	switch {
	case at >= c.changeAt || c.hasEnded || !z.IsLikeAnyMember(&m.record):
		return false
	case at < c.failureAt:
		return true
	}
	return p.Kind.IsData() && at < m.Deadline() && m.isOnlyExtended(p)
}

func (z *zone) giveClocked(m *member, at sim.Time, p role.Packet) {
	m.deadline = m.Deadline()
	m.runTimers(at)
	m.agent.OnPacket(at, role.Up, p)
}

// onClock serves an event of a clocked member, which may be stale.
func (z *zone) onClock(v sim.Node, class session.Class) {
	m := z.flushed(v)
	c := m.clocked
	if c.timerAt == z.now {
		c.timerAt = role.Never
	}
	if class == session.ReceiverTimer {
		z.serveClockedTimers(m)
	}
	for c.held.Len() > 0 {
		next := c.held.Front()
		isDue := next.at == z.now && class == session.FromAbove
		if !isDue && !z.mayRunAhead(m, next.at, next.packet) {
			break
		}
		held := c.held.Pop()
		switch {
		case !c.hasEnded:
			z.giveClocked(m, held.at, held.packet)
		case m.Relays:
			z.passDown(z.servers[v], held.packet, held.wire)
		}
	}
	z.reviewClocked(v, m)
}

func (z *zone) serveClockedTimers(m *member) {
	c := m.clocked
	switch {
	case c.hasEnded:
	case c.changeAt > z.now:
		m.deadline = m.Deadline()
		m.runTimers(z.now)
	case m.Relays:
		c.changeAt = role.Never
		c.hasEnded = true
	default:
		m.agent.OnTimer(z.now)
		c.hasEnded = z.now > c.JoinsAt
		c.changeAt = cmp.Or(c.LeavesAt, role.Never)
	}
}

// reviewClocked follows every call of a clocked member's role.
func (z *zone) reviewClocked(v sim.Node, m *member) {
	c := m.clocked
	z.down.setsOf(v).behind |= downstream.BitOf(v) // it may have dropped what reached it
	z.setUnwrapped(v, c.mayUnwrap && c.held.Len() == 0 && z.IsLikeAnyMember(&m.record))
	m.deadline = min(m.Deadline(), c.changeAt)
	if !c.hasEnded && m.deadline < c.timerAt && m.deadline <= z.End {
		c.timerAt = m.deadline
		key := session.Key(session.ReceiverTimer, int32(v))
		z.events.Push(sim.Event{At: m.deadline, Key: key, Arg: forClockedMember})
	}
}

// passDown is what a repair server does with a packet from above once it has failed.
func (z *zone) passDown(s *server, p role.Packet, wire sim.Packet) {
	z.taken.PassedFailed++
	if p.Kind == role.NCF {
		p = p.Bypassing()
	}
	z.down.latest = wire
	z.sendDown(z.now, s, role.Subgroup, p)
}
