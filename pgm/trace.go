package pgm

import "pgmsim/sim"

// An Action is what an Event tells of.
type Action string

// What happens to a packet on a link.
const (
	Sent       Action = "sent"
	Lost       Action = "lost"       // sent, but it never arrives
	Overflowed Action = "overflowed" // dropped at a full queue
)

// What a node does about a sequence number.
const (
	Delivered  Action = "delivered"
	Missed     Action = "missed"     // it sees the gap, and backs off
	Suppressed Action = "suppressed" // an NCF spares it a NAK
	Eliminated Action = "eliminated" // a router keeps a NAK from going up
	Discarded  Action = "discarded"  // a router has no state for a repair, or a server no longer has the packet
	GaveUp     Action = "gave_up"
)

// An Event is a line of a trace. Nodes are the tree's.
type Event struct {
	At     sim.Time // on a link, when the first bit leaves
	Action Action
	Node   int
	Seq    int // of an SPM, the leading edge

	// On a link only.
	OnLink  bool
	To      int
	Kind    Kind
	Trail   int
	Arrival sim.Time
}

// A tracer puts events in order, as the network reports crossings ahead of time, or behind.
type tracer struct {
	emit    func(Event)
	sending packet
	order   *sim.Queue
	waiting pool[Event]
	count   uint64
	lag     sim.Time // by which a packet going up can be reported late
}

func (r *run) startTracing() {
	t := &tracer{emit: r.OnEvent, order: sim.NewQueue(10000)}
	r.tracer = t
	for v := range sim.Node(r.Tree.Len()) {
		t.lag = max(t.lag, r.net.ClimbTime(v))
	}
	r.net.Observe(func(c sim.Crossing) {
		e := Event{
			At: c.Start, Action: [...]Action{Sent, Lost, Overflowed}[c.Outcome], Seq: int(t.sending.seq),
			Node: r.net.Index(r.net.Parent(c.Link)), To: r.net.Index(c.Link),
			OnLink: true, Kind: t.sending.kind, Trail: int(t.sending.trail), Arrival: c.Arrival,
		}
		if c.Up {
			e.Node, e.To = e.To, e.Node
		}
		if e.Kind == SPM {
			e.Seq--
		}
		if e.At <= r.end {
			t.add(e)
		}
	})
}

func (r *run) trace(at sim.Time, action Action, v sim.Node, seq int32) {
	if r.tracer != nil {
		r.tracer.add(Event{At: at, Action: action, Node: int(r.nodes[v].index), Seq: int(seq)})
	}
}

func (t *tracer) add(e Event) {
	t.count++
	t.order.Push(sim.Event{At: e.At, Key: t.count, Arg: t.waiting.put(e)})
}

// flush emits what has happened by a time. A marker in the queue says where to stop.
func (t *tracer) flush(until sim.Time) {
	t.count++
	t.order.Push(sim.Event{At: until, Key: t.count, Arg: -1})
	for e, _ := t.order.Pop(); e.Arg >= 0; e, _ = t.order.Pop() {
		t.emit(t.waiting.take(e.Arg))
	}
}
