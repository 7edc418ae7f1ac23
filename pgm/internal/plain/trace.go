package plain

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// An Event is a packet that starts across a link, or else a role's note. Nodes are the tree's.
type Event struct {
	At   sim.Time
	Node int
	Note role.Note

	OnLink       bool
	To           int
	Origin       int
	IsCopy       bool
	Packet       role.Packet
	PayloadBytes int
	Outcome      sim.Outcome
	Arrival      sim.Time
}

// A tracer puts events in order: a packet that has to queue starts later than it is sent.
// Its methods do nothing on nil.
type tracer struct {
	emit    func(Event)
	sending Event // what the next crossing has of its packet
	order   *sim.Queue
	waiting session.Pool[Event]
	count   uint64
}

func (d *driver) startTracing(emit func(Event)) {
	const eventsPerSecond = 10_000
	t := &tracer{emit: emit, order: sim.NewQueue(eventsPerSecond)}
	d.tracer = t
	d.net.Observe(func(c sim.Crossing) {
		e := t.sending
		t.sending.IsCopy = true
		e.At = c.Start
		e.Outcome = c.Outcome
		e.Arrival = c.Arrival
		e.Node = d.net.Index(d.net.Parent(c.Link))
		e.To = d.net.Index(c.Link)
		e.PayloadBytes = d.Wire.Payload(e.Packet)
		if c.Up {
			e.Node, e.To = e.To, e.Node
		}
		if e.At <= d.End {
			t.add(e)
		}
	})
}

// expect names the packet that a node is about to put on one link or more.
func (t *tracer) expect(p role.Packet, origin int) {
	if t != nil {
		t.sending = Event{OnLink: true, Packet: p, Origin: origin}
	}
}

func (t *tracer) note(now sim.Time, v int, n role.Note) {
	if t != nil {
		t.add(Event{At: now, Node: v, Note: n})
	}
}

func (t *tracer) add(e Event) {
	t.count++
	t.order.Push(sim.Event{At: e.At, Key: t.count, Arg: t.waiting.Put(e)})
}

// flush emits what has happened by a time. A marker in the queue says where to stop.
func (t *tracer) flush(until sim.Time) {
	if t == nil {
		return
	}
	const marker = -1
	t.count++
	t.order.Push(sim.Event{At: until, Key: t.count, Arg: marker})
	for {
		e, _ := t.order.Pop()
		if e.Arg == marker {
			return
		}
		t.emit(t.waiting.Take(e.Arg))
	}
}
