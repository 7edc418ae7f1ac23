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

// A driver runs the roles. A role.Node is a number of the tree.
type driver struct {
	*session.Session
	net      *sim.Network
	events   session.EventQueue
	inFlight session.Pool[inFlight]
	nodes    []node
	tracer   *tracer // nil if nobody listens
}

type node struct {
	receiver *role.Receiver
	record   tally.Receiver
	upper    timedAgent // takes what comes from above, at a node that Receives
	lower    timedAgent // of a node that Serves
	egress   session.Egress
	preorder int32
	failsAt  sim.Time // of a repair server, which is then a plain router
}

// A timedAgent has an event for its deadline.
type timedAgent struct {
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
		if d.Hosts[v].IsTransient() {
			d.watchReceiver(v)
		}
	}
	for count := uint8(0); ; count++ {
		if count == 0 {
			d.ReserveRows()
			onProgress(min(float64(d.events.Now())/float64(d.Span), 1))
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if !d.events.HasRoom() {
			s.CutShortAt = max(d.events.Now(), 1)
			break
		}
		e, ok := d.events.Pop()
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
		port := role.Port{Driver: d, Node: role.Node(v)}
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
			n.upper = timedAgent{Agent: s.Wrap(v, n.receiver, &n.record), eventAt: role.Never}
		}
		if part.Serves() {
			n.lower = timedAgent{Agent: s.NewServer(v, port), eventAt: role.Never}
			n.egress = s.NewEgress(v)
		}
	}
	d.net = s.NewNetwork(links, nil).Network
	d.events = session.NewEventQueue(s.EventsPerSecond(links), &s.Meter)
	for v, rank := range session.Preorder(links) {
		d.nodes[v].preorder = rank
	}
	return d
}

func (d *driver) dispatch(e sim.Event) {
	v := int(session.NodeOf(e.Key))
	class := session.ClassOf(e.Key)
	if class < session.FromAbove && d.hasFailed(e.At, v) {
		return
	}
	switch class {
	case session.ServerTimer:
		d.nodes[v].lower.onTimerEvent(e.At)
		d.watchServer(e.At, v)
	case session.ReceiverTimer:
		d.nodes[v].upper.onTimerEvent(e.At)
		d.watchReceiver(v)
	case session.FromAbove:
		d.comeDown(e.At, d.inFlight.Take(e.Arg))
	default:
		d.comeUp(e.At, e.Key, d.inFlight.Take(e.Arg))
	}
}

// onTimerEvent serves an event for a deadline, which may have moved since.
func (a *timedAgent) onTimerEvent(now sim.Time) {
	if a.eventAt == now {
		a.eventAt = role.Never
	}
	if a.Deadline() <= now {
		a.OnTimer(now)
	}
}

func (d *driver) watchReceiver(v int) { d.watch(&d.nodes[v].upper, session.ReceiverTimer, v) }

func (d *driver) watchServer(now sim.Time, v int) {
	if v != sender || !d.SenderIsIdle(now) {
		d.watch(&d.nodes[v].lower, session.ServerTimer, v)
	}
}

// watch follows every call of an agent, and sees that an event comes by its deadline.
func (d *driver) watch(a *timedAgent, class session.Class, v int) {
	deadline := max(a.Deadline(), d.events.Now())
	if deadline < a.eventAt && deadline <= d.End {
		a.eventAt = deadline
		d.events.Push(sim.Event{At: deadline, Key: session.Key(class, int32(v))})
	}
}

// Note records a role's note.
func (d *driver) Note(now sim.Time, at role.Node, n role.Note) {
	switch {
	case n.Action == role.Ignored:
		d.NoteIgnored(int(at), n.Seq)
	case d.Parts[at] == session.Receiver:
		d.NoteAtReceiver(now, &d.nodes[at].record, n)
	default:
		d.Collector.CountAtServer(at == sender, n)
	}
	d.tracer.note(now, int(at), n)
}

// Reserve passes a role's need of memory on to the meter.
func (d *driver) Reserve(bytes int) bool { return d.Meter.Reserve(bytes) }

func (d *driver) finish() {
	for v := range d.nodes {
		n := &d.nodes[v]
		if d.Parts[v] == session.Receiver {
			d.Finish(n.receiver, &n.record)
		}
	}
	d.CountLinks(d.net)
	d.tracer.flush(d.End)
}
