package session

import "pgmsim/sim"

// A Meter counts the memory that a run takes for its open losses and pending events. Memory that is outgrown
// stays counted, because the collector may not have freed it yet.
type Meter struct{ leftBytes int64 }

// Reserve reports whether there is still room.
func (m *Meter) Reserve(bytes int) bool {
	m.leftBytes -= int64(bytes)
	return !m.Exhausted()
}

// Exhausted reports whether the run has reached its limit, and has to end.
func (m *Meter) Exhausted() bool { return m.leftBytes < 0 }

// An Agenda is an event queue whose growth is metered.
type Agenda struct {
	*sim.Queue
	meter   *Meter
	paidFor int
}

// NewAgenda returns an empty agenda.
func NewAgenda(eventsPerSecond int, meter *Meter) Agenda {
	return Agenda{Queue: sim.NewQueue(eventsPerSecond), meter: meter}
}

// HasRoom pays for the events so far, and reports whether the run may go on.
func (a *Agenda) HasRoom() bool {
	const (
		bytesPerEvent = 256 // with its packet, and the copies left behind as the lists grow
		eventsAtOnce  = 16
	)
	if a.Len() > a.paidFor {
		more := a.Len() - a.paidFor + eventsAtOnce
		a.paidFor += more
		a.meter.Reserve(more * bytesPerEvent)
	}
	return !a.meter.Exhausted()
}

// A Pool keeps values too large for an event, which carries their index.
type Pool[T any] struct {
	values []T
	free   []int32
}

// Put returns the value's index.
func (p *Pool[T]) Put(value T) int32 {
	if len(p.free) == 0 {
		p.values = append(p.values, value)
		return int32(len(p.values) - 1)
	}
	i := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	p.values[i] = value
	return i
}

// Take frees an index, and returns its value.
func (p *Pool[T]) Take(i int32) T {
	p.free = append(p.free, i)
	return p.values[i]
}
