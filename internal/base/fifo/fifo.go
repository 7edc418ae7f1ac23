// Package fifo is a first-in, first-out queue that reuses its memory.
package fifo

// A Queue is empty as its zero value.
type Queue[T any] struct {
	items []T
	taken int
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return len(q.items) - q.taken }

// Push adds an item at the back.
func (q *Queue[T]) Push(item T) {
	if len(q.items) == cap(q.items) {
		q.makeRoom()
	}
	q.items = append(q.items, item)
}

// makeRoom moves the items to the start: of the same memory if half of that is free, else of twice as much.
func (q *Queue[T]) makeRoom() {
	const leastItems = 4
	items := q.items[:0]
	if 2*q.taken <= len(q.items) {
		items = make([]T, 0, max(2*len(q.items), leastItems))
	}
	q.items = append(items, q.items[q.taken:]...)
	q.taken = 0
}

// Front returns the oldest item, which must be there. The pointer holds until the next Push.
func (q *Queue[T]) Front() *T { return &q.items[q.taken] }

// At is Front for the item that has so many before it.
func (q *Queue[T]) At(i int) *T { return &q.items[q.taken+i] }

// Pop removes the oldest item, which must be there.
func (q *Queue[T]) Pop() T {
	q.taken++
	return q.items[q.taken-1]
}

// Drop removes the n oldest items.
func (q *Queue[T]) Drop(n int) { q.taken += n }

// Items returns them all, the oldest first. The slice holds until the next Push.
func (q *Queue[T]) Items() []T { return q.items[q.taken:] }

// Between is a part of Items, and takes fewer steps than cutting that.
func (q *Queue[T]) Between(first, end int) []T { return q.items[q.taken+first : q.taken+end] }

// Clear removes all items, and keeps their room.
func (q *Queue[T]) Clear() {
	q.items = q.items[:0]
	q.taken = 0
}

// WithRoom returns a queue that need not grow for its first so many items.
func WithRoom[T any](items int) *Queue[T] { return &Queue[T]{items: make([]T, 0, items)} }
