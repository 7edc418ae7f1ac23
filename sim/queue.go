package sim

import "math/bits"

// An Event is something due at a time. Events of one instant come in the order
// of their keys, never in the order of scheduling, so a shortcut that schedules
// an event earlier than a plain simulator would cannot change a result.
type Event struct {
	At  Time
	Key uint64
	Arg int32
}

func (e Event) before(other Event) bool {
	return e.At < other.At || e.At == other.At && e.Key < other.Key
}

// wheelSpanBits makes the wheel turn in 2.1 s, beyond most protocol timers.
const wheelSpanBits = 31

// A Queue is the clock and its pending events: a timing wheel of unsorted
// buckets, a heap for the bucket in hand and one for the far future.
type Queue struct {
	now      Time
	shift    uint
	bucket   int64    // the number of the bucket in hand, counted from time 0
	heads    []int32  // per bucket, its first cell, or 0
	occupied []uint64 // a bit per bucket
	cells    []cell
	free     int32
	onWheel  int
	inHand   eventHeap
	far      eventHeap
}

type cell struct {
	at   Time
	key  uint64
	arg  int32
	next int32
}

// NewQueue returns an empty queue at time 0. The expected rate of events only tunes its speed.
func NewQueue(eventsPerSecond int) *Queue {
	size := min(max(bits.Len(uint(2*eventsPerSecond)), 6), 21)
	return &Queue{
		shift:    uint(wheelSpanBits - size),
		heads:    make([]int32, 1<<size),
		occupied: make([]uint64, 1<<size/64),
		cells:    make([]cell, 1, 256),
	}
}

// Now returns the time of the event last taken.
func (q *Queue) Now() Time { return q.now }

// Len returns the number of pending events.
func (q *Queue) Len() int { return q.onWheel + len(q.inHand) + len(q.far) }

// Push schedules an event. One in the past is a bug in the caller, and panics.
func (q *Queue) Push(e Event) {
	bucket := int64(e.At) >> (q.shift & 63)
	if uint64(bucket-q.bucket-1) >= uint64(len(q.heads)-1) {
		q.pushOffWheel(e, bucket)
		return
	}
	i := q.free
	if i == 0 {
		i = int32(len(q.cells))
		q.cells = append(q.cells, cell{})
	}
	slot := int(bucket) & (len(q.heads) - 1)
	c := &q.cells[i]
	q.free = c.next
	c.at, c.key, c.arg, c.next = e.At, e.Key, e.Arg, q.heads[slot]
	q.heads[slot] = i
	q.occupied[slot>>6] |= 1 << (slot & 63)
	q.onWheel++
}

func (q *Queue) pushOffWheel(e Event, bucket int64) {
	switch {
	case e.At < q.now:
		panic("sim: event scheduled in the past")
	case bucket == q.bucket:
		q.inHand.push(e)
	default:
		q.far.push(e)
	}
}

// Pop takes the next event and moves the clock to it.
func (q *Queue) Pop() (Event, bool) {
	if len(q.inHand) == 0 {
		if q.onWheel == 0 && len(q.far) == 0 {
			return Event{}, false
		}
		slot := q.turn()
		// Most buckets hold one event, which needs no heap.
		if i := q.heads[slot]; i != 0 && q.cells[i].next == 0 && len(q.inHand) == 0 {
			q.heads[slot] = 0
			e := q.release(i)
			q.now = e.At
			return e, true
		}
		for i := q.heads[slot]; i != 0; {
			next := q.cells[i].next
			q.inHand.push(q.release(i))
			i = next
		}
		q.heads[slot] = 0
	}
	e := q.inHand.pop()
	q.now = e.At
	return e, true
}

func (q *Queue) release(i int32) Event {
	c := &q.cells[i]
	c.next, q.free = q.free, i
	q.onWheel--
	return Event{c.at, c.key, c.arg}
}

// turn moves to the next bucket with an event, takes in the far events that
// fall in it, and returns its slot.
func (q *Queue) turn() int {
	mask := len(q.heads) - 1
	bucket := int64(1) << 62
	if q.onWheel > 0 {
		bucket = q.bucket + 1
		for {
			slot := int(bucket) & mask
			if word := q.occupied[slot>>6] >> (slot & 63); word != 0 {
				bucket += int64(bits.TrailingZeros64(word))
				break
			}
			bucket += int64(64 - slot&63)
		}
	}
	for len(q.far) > 0 && int64(q.far[0].At)>>(q.shift&63) <= bucket {
		bucket = int64(q.far[0].At) >> (q.shift & 63)
		q.inHand.push(q.far.pop())
	}
	q.bucket = bucket
	slot := int(bucket) & mask
	q.occupied[slot>>6] &^= 1 << (slot & 63)
	return slot
}
