package session

import (
	"sync/atomic"

	"pgmsim/sim"
)

// A Meter counts the memory that a run takes for its open losses, packets and events. Memory that is outgrown
// stays counted, because the garbage collector may not have freed it yet. Its copies draw on one account.
type Meter struct {
	account     *account
	isExhausted bool
}

type account struct {
	usedBytes  atomic.Int64
	limitBytes int64
	onUse      func(usedBytes int64)
}

// NewMeter returns one with a new account. onUse, which may be nil, hears of the total before the memory is taken.
func NewMeter(limitBytes int64, onUse func(usedBytes int64)) Meter {
	return Meter{account: &account{limitBytes: limitBytes, onUse: onUse}}
}

// Share returns a meter with a new account, for one of so many equal parts of the limit.
func (m *Meter) Share(parts int64) Meter {
	return NewMeter(m.account.limitBytes/parts, m.account.onUse)
}

// Reserve reports whether there is still room.
func (m *Meter) Reserve(bytes int) bool {
	a := m.account
	used := a.usedBytes.Add(int64(bytes))
	m.isExhausted = used > a.limitBytes
	if a.onUse != nil && !m.isExhausted {
		a.onUse(used)
	}
	return !m.isExhausted
}

// Exhausted reports whether a call of Reserve has failed, so that the run has to end.
func (m *Meter) Exhausted() bool { return m.isExhausted }

// An EventQueue is an event queue whose growth is metered.
type EventQueue struct {
	*sim.Queue
	meter          *Meter
	reservedEvents int
}

// NewEventQueue returns an empty queue.
func NewEventQueue(eventsPerSecond int, meter *Meter) EventQueue {
	return EventQueue{Queue: sim.NewQueue(eventsPerSecond), meter: meter}
}

// HasRoom reserves memory for the events so far, and reports whether the run may go on.
func (q *EventQueue) HasRoom() bool {
	if q.Len() > q.reservedEvents {
		q.reserve()
	}
	return !q.meter.Exhausted()
}

func (q *EventQueue) reserve() {
	const (
		bytesPerEvent = 256 // with its packet, and the copies left behind as the lists grow
		eventsAtOnce  = 16
	)
	more := q.Len() - q.reservedEvents + eventsAtOnce
	q.reservedEvents += more
	q.meter.Reserve(more * bytesPerEvent)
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
