package sim

import (
	"math"
	"math/bits"
)

// An Event is something due at a time. Events of one instant come in the order
// of their keys, never in the order of scheduling, so a shortcut that schedules
// an event earlier than a plain simulator would cannot change a result.
type Event struct {
	At  Time   // not before the queue's Now
	Key uint64 // orders the events of one instant, the lowest first
	Arg int32  // the caller's own
}

func (e Event) before(other Event) bool {
	return e.At < other.At || e.At == other.At && e.Key < other.Key
}

const (
	wheelSpanBits = 28 // the wheel turns in 0.27 s: beyond most events, yet small enough for the cache
	wordBits      = 64
	shiftMask     = wordBits - 1 // tells the compiler that a shift needs no check
)

// A Queue is the clock and its pending events: a timing wheel of unsorted
// buckets, a heap for the current bucket and one for the far future.
type Queue struct {
	now      Time
	shift    uint
	bucket   int64    // the number of the current bucket, counted from time 0
	heads    []int32  // per bucket, its first cell, or 0
	occupied []uint64 // a bit per bucket
	cells    []cell
	free     int32
	pending  int
	current  eventHeap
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
	const leastSizeBits, mostSizeBits, firstCells = 6, 18, 32
	sizeBits := min(max(bits.Len(uint(eventsPerSecond)), leastSizeBits), mostSizeBits)
	return &Queue{
		shift:    uint(wheelSpanBits - sizeBits),
		heads:    make([]int32, 1<<sizeBits),
		occupied: make([]uint64, 1<<sizeBits/wordBits),
		cells:    make([]cell, 1, firstCells),
	}
}

// Now returns the time of the event last taken.
func (q *Queue) Now() Time { return q.now }

// Len returns the number of pending events.
func (q *Queue) Len() int { return q.pending }

func (q *Queue) bucketOf(t Time) int64 { return int64(t) >> (q.shift & shiftMask) }

// Push schedules an event. One in the past is a bug in the caller, and panics.
func (q *Queue) Push(e Event) {
	q.pending++
	bucket := q.bucketOf(e.At)
	if uint64(bucket-q.bucket-1) >= uint64(len(q.heads)-1) {
		q.pushOffWheel(e, bucket)
		return
	}
	if q.free == 0 {
		q.addCell()
	}
	i := q.free
	slot := uint(bucket) & uint(len(q.heads)-1)
	c := &q.cells[i]
	q.free = c.next
	*c = cell{at: e.At, key: e.Key, arg: e.Arg, next: q.heads[slot]}
	q.heads[slot] = i
	q.occupied[slot/wordBits] |= 1 << (slot % wordBits)
}

func (q *Queue) addCell() {
	q.free = int32(len(q.cells))
	q.cells = append(q.cells, cell{})
}

func (q *Queue) pushOffWheel(e Event, bucket int64) {
	switch {
	case e.At < q.now:
		panic("sim: event scheduled in the past")
	case bucket == q.bucket:
		q.current.push(e)
	default:
		q.far.push(e)
	}
}

// Pop takes the next event and moves the clock to it.
func (q *Queue) Pop() (Event, bool) {
	// Most often that is alone in its bucket, which is near, and needs no heap.
	slot := uint(q.bucket+1) & uint(len(q.heads)-1)
	later := q.occupied[slot/wordBits] >> (slot % wordBits)
	if later == 0 || len(q.current) > 0 {
		return q.popAnyhow()
	}
	empty := uint(bits.TrailingZeros64(later))
	bucket := q.bucket + 1 + int64(empty)
	slot += empty
	i := q.heads[slot]
	if q.cells[i].next != 0 || len(q.far) > 0 && q.bucketOf(q.far[0].At) <= bucket {
		return q.popAnyhow()
	}
	q.bucket = bucket
	q.heads[slot] = 0
	q.occupied[slot/wordBits] &^= 1 << (slot % wordBits)
	return q.take(q.release(i)), true
}

func (q *Queue) popAnyhow() (Event, bool) {
	if q.pending == 0 {
		return Event{}, false
	}
	if len(q.current) == 0 {
		slot := q.turn()
		i := q.heads[slot]
		q.heads[slot] = 0
		for i != 0 {
			next := q.cells[i].next
			q.current.push(q.release(i))
			i = next
		}
	}
	return q.take(q.current.pop()), true
}

func (q *Queue) take(e Event) Event {
	q.pending--
	q.now = e.At
	return e
}

func (q *Queue) release(i int32) Event {
	c := &q.cells[i]
	c.next = q.free
	q.free = i
	return Event{At: c.at, Key: c.key, Arg: c.arg}
}

// turn moves to the next bucket with an event, takes in the far events that
// fall in it, and returns its slot.
func (q *Queue) turn() uint {
	mask := uint(len(q.heads) - 1)
	bucket := int64(math.MaxInt64)
	if q.pending > len(q.far) {
		bucket = q.bucket + 1
		for {
			slot := uint(bucket) & mask
			word := q.occupied[slot/wordBits] >> (slot % wordBits)
			if word != 0 {
				bucket += int64(bits.TrailingZeros64(word))
				break
			}
			bucket += int64(wordBits - slot%wordBits)
		}
	}
	for len(q.far) > 0 && q.bucketOf(q.far[0].At) <= bucket {
		bucket = q.bucketOf(q.far[0].At)
		q.current.push(q.far.pop())
	}
	q.bucket = bucket
	slot := uint(bucket) & mask
	q.occupied[slot/wordBits] &^= 1 << (slot % wordBits)
	return slot
}
