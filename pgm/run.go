package pgm

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
)

// A run is one simulation under way. Its methods are the protocol's procedures,
// a file to each role.
type run struct {
	Scenario
	net        *sim.Network
	queue      *sim.Queue
	now, end   sim.Time
	intervalNs float64
	fates      [ACK + 1]sim.Stream

	nodes   []node
	gaps    table[gap]
	repairs table[repairState]
	purgeAt int // the size of repairs at which to clear out expired ones
	store   int32
	sender  sender
	control control // nil under CBR
	reports pool[travellingReport]
	serial  int32 // of the last report
	inboxes []inbox
	unread  int // NCFs in them

	mostOpenLosses int
	tracer         *tracer

	result       Result
	incomplete   int
	lastDelivery sim.Time
	latency      sim.Time // to the farthest receiver, when nothing is lost or queued
}

const root sim.Node = 0

// An eventKind leads an event's key, so it orders the events of one instant: timers come first.
type eventKind uint8

const (
	gapTimer eventKind = iota
	routerTimer
	holdTimer
	sendTimer
	ambientTimer
	heartbeatTimer
	controlTimer
	arrival // plus the packet's Kind
)

func (r *run) schedule(at sim.Time, kind eventKind, v sim.Node, seq, arg int32) {
	if at <= r.end {
		r.push(at, kind, v, seq, arg)
	}
}

func (r *run) push(at sim.Time, kind eventKind, v sim.Node, seq, arg int32) {
	r.queue.Push(sim.Event{At: at, Key: uint64(kind)<<56 | uint64(uint32(seq))<<24 | uint64(v), Arg: arg})
}

// Run simulates a scenario. It ends when nothing is left to do, or at the drain time.
func Run(ctx context.Context, s Scenario) (*Result, error) {
	if s.Tree == nil {
		return nil, badinput.Errorf("the scenario has no tree")
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return newRun(s).simulate(ctx)
}

func (r *run) simulate(ctx context.Context) (*Result, error) {
	r.startSender()
	for count := uint8(0); ; count++ {
		if count == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if r.gaps.live >= r.mostOpenLosses || r.queue.Len()+r.unread > maxEvents {
			r.result.CutShortAt = max(r.now, 1)
			return r.finish(), nil
		}
		e, ok := r.queue.Pop()
		if !ok {
			return r.finish(), nil
		}
		r.now = e.At
		if r.tracer != nil {
			r.tracer.flush(max(r.now-r.tracer.lag, 0))
		}
		r.dispatch(eventKind(e.Key>>56), sim.Node(e.Key&(1<<24-1)), int32(e.Key>>24), e.Arg)
	}
}

func (r *run) dispatch(kind eventKind, v sim.Node, seq, arg int32) {
	switch kind {
	case gapTimer:
		r.onGapTimer(v, seq, r.now)
	case routerTimer:
		r.repeatNAK(v, seq)
	case holdTimer:
		r.endHold(v, seq)
	case sendTimer:
		if r.rings(&r.sender.wake) {
			r.sendWhatIsDue()
		}
	case ambientTimer:
		r.sendAmbientSPM()
	case heartbeatTimer:
		if r.rings(&r.sender.heartbeat) {
			r.sendHeartbeatSPM()
		}
	case controlTimer:
		r.control.onTimer()
	case arrival + eventKind(NAK):
		switch arg {
		case climbing:
			r.climbNAK(v, seq)
		case arrived:
			r.onNAK(v, seq)
		case undecided:
			r.onGapTimer(v, seq, r.now-r.net.ClimbTime(v))
		}
	case arrival + eventKind(ACK):
		r.climbReport(v, seq, arg)
	default:
		r.onArrival(v, packet{kind: Kind(kind - arrival), seq: seq, trail: arg})
	}
}

// An alarm is a timer of the sender that can be put off without touching the queue.
type alarm struct {
	kind        eventKind
	due, queued sim.Time
	pending     bool
}

func (r *run) set(a *alarm, due sim.Time) {
	if a.due = due; !a.pending || due < a.queued {
		a.queued, a.pending = due, true
		r.schedule(due, a.kind, root, 0, 0)
	}
}

// rings reports whether an alarm's event finds it due.
func (r *run) rings(a *alarm) bool {
	if !a.pending || a.queued != r.now {
		return false
	}
	if a.pending = false; a.due > r.now {
		r.set(a, a.due)
	}
	return !a.pending
}
