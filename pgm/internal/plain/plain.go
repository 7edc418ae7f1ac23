// Package plain drives the roles with an event for each packet on each link, and for each deadline.
// It takes no shortcut, so it defines what a run's result is.
package plain

import (
	"context"

	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/tally"
	"pgmsim/sim"
)

// A driver is the roles' host. A role.Node is a number of the tree.
type driver struct {
	*session.Session
	net     *sim.Network
	agenda  session.Agenda
	parcels session.Pool[parcel]
	nodes   []node
	tracer  *tracer // nil if nobody listens
}

type node struct {
	receiver *role.Receiver
	record   tally.Receiver
	upper    alarmed // takes what comes from above, at a node that Receives
	lower    alarmed // of a node that Serves
	outlet   session.Outlet
	preorder int32
	failsAt  sim.Time // of a repair server, which is then a plain router
}

// An alarmed agent has an event for its deadline.
type alarmed struct {
	role.Agent
	eventAt sim.Time
}

const sender = 0

// Run drives a session to its end. onEvent may be nil.
func Run(ctx context.Context, s *session.Session, onEvent func(Event), onProgress func(share float64)) error {
	d := newDriver(s)
	if onEvent != nil {
		d.startTracing(onEvent)
	}
	d.watchServer(0, sender)
	for v := range d.nodes {
		if d.Hosts[v].Visits() {
			d.watchReceiver(v)
		}
	}
	for count := uint8(0); ; count++ {
		if count == 0 {
			d.PayForRows()
			onProgress(min(float64(d.agenda.Now())/float64(d.Span), 1))
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if !d.agenda.HasRoom() {
			s.CutShortAt = max(d.agenda.Now(), 1)
			break
		}
		e, ok := d.agenda.Pop()
		if !ok {
			break
		}
		d.tracer.flush(e.At)
		d.dispatch(e)
	}
	d.finish()
	return nil
}

func newDriver(s *session.Session) *driver {
	d := &driver{Session: s, nodes: make([]node, len(s.Parts))}
	links := make([]sim.Link, len(s.Parts))
	for v, part := range s.Parts {
		n := &d.nodes[v]
		port := role.Port{Host: d, Node: role.Node(v)}
		if v != sender {
			links[v] = s.Link(v)
		}
		// With every node an agent, the network takes a packet over one link at a time.
		links[v].Agent = true
		n.failsAt = role.Never
		if part == session.RepairServer {
			n.failsAt = s.FailsAt(v)
		}
		if part.Receives() {
			n.receiver = new(s.NewReceiver(v, port, &links[v]))
			n.upper = alarmed{Agent: s.Wrap(v, n.receiver, &n.record), eventAt: role.Never}
		}
		if part.Serves() {
			n.lower = alarmed{Agent: s.NewServer(v, port), eventAt: role.Never}
		}
	}
	d.net = s.NewNetwork(links, func(v int) int { return v })
	d.agenda = session.NewAgenda(s.EventsPerSecond(links), &s.Meter)
	d.numberInPreorder()
	return d
}

func (d *driver) numberInPreorder() {
	below := make([]int32, len(d.nodes))
	for v := len(d.nodes) - 1; v > 0; v-- {
		below[d.Tree.Parent(v)] += below[v] + 1
	}
	for v := range d.nodes {
		next := d.nodes[v].preorder + 1
		first, end := d.Tree.Children(v)
		for child := first; child < end; child++ {
			d.nodes[child].preorder = next
			next += below[child] + 1
		}
	}
}

func (d *driver) dispatch(e sim.Event) {
	v := int(session.NodeOf(e.Key))
	class := session.ClassOf(e.Key)
	if class < session.FromAbove && d.hasFailed(e.At, v) {
		return
	}
	switch class {
	case session.ServerTimer:
		d.nodes[v].lower.ring(e.At)
		d.watchServer(e.At, v)
	case session.ReceiverTimer:
		d.nodes[v].upper.ring(e.At)
		d.watchReceiver(v)
	case session.FromAbove:
		d.comeDown(e.At, d.parcels.Take(e.Arg))
	default:
		d.comeUp(e.At, e.Key, d.parcels.Take(e.Arg))
	}
}

// ring serves an event for a deadline, which may have moved since.
func (a *alarmed) ring(now sim.Time) {
	if a.eventAt == now {
		a.eventAt = role.Never
	}
	if a.Deadline() <= now {
		a.OnTimer(now)
	}
}

func (d *driver) watchReceiver(v int) { d.watch(&d.nodes[v].upper, session.ReceiverTimer, v) }

func (d *driver) watchServer(now sim.Time, v int) {
	if v != sender || !d.SenderRests(now) {
		d.watch(&d.nodes[v].lower, session.ServerTimer, v)
	}
}

// watch follows every call of an agent, and sees that an event comes by its deadline.
func (d *driver) watch(a *alarmed, class session.Class, v int) {
	deadline := max(a.Deadline(), d.agenda.Now())
	if deadline < a.eventAt && deadline <= d.End {
		a.eventAt = deadline
		d.agenda.Push(sim.Event{At: deadline, Key: session.Key(class, int32(v))})
	}
}

// Note books a role's notice.
func (d *driver) Note(now sim.Time, at role.Node, n role.Notice) {
	if d.Parts[at] == session.Receiver {
		d.NoteAtReceiver(now, &d.nodes[at].record, n)
	} else {
		d.NoteAtServer(at == sender, n)
	}
	d.tracer.notice(now, int(at), n)
}

// Reserve passes a role's need of memory on to the meter.
func (d *driver) Reserve(bytes int) bool { return d.Meter.Reserve(bytes) }

func (d *driver) finish() {
	for v := range d.nodes {
		n := &d.nodes[v]
		if n.receiver != nil {
			d.Retire(v, n.receiver, &n.record)
		}
	}
	d.CountLinks(d.net)
	d.tracer.flush(d.End)
}
