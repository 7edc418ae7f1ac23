package pgm

import (
	"slices"

	"pgmsim/sim"
)

// A table maps a node and a sequence number to a T. The low bits of the number
// pick a row with a chain for each node, so one packet's walk over its
// receivers reads one row, and mostly finds zeros. Memory follows the entries.
type table[T any] struct {
	heads   []int32 // 0 ends a chain
	width   int
	rowMask int32
	entries []entry[T]
	free    int32
	live    int
}

type entry[T any] struct {
	seq, next int32
	node      sim.Node
	used      bool
	value     T
}

const (
	startHeads = 1 << 22
	maxHeads   = 1 << 25
	longChain  = 8
)

// init may be left to the first add, if width is set.
func (t *table[T]) init(width int) {
	rows := 64
	for rows > 2 && rows*width > startHeads {
		rows /= 2
	}
	t.width, t.entries = width, make([]entry[T], 1, 256)
	t.resize(rows)
}

func (t *table[T]) resize(rows int) {
	t.heads, t.rowMask = make([]int32, rows*t.width), int32(rows-1)
	for i := range t.entries {
		if e := &t.entries[i]; e.used {
			head := t.head(e.node, e.seq)
			e.next, *head = *head, int32(i)
		}
	}
}

func (t *table[T]) head(v sim.Node, seq int32) *int32 {
	return &t.heads[int(seq&t.rowMask)*t.width+int(v)]
}

// mayHold is a quick test that never says no to an entry.
func (t *table[T]) mayHold(v sim.Node, seq int32) bool { return *t.head(v, seq) != 0 }

// find returns nil if there is no entry. The pointer holds until the next add.
func (t *table[T]) find(v sim.Node, seq int32) *T {
	if t.live == 0 {
		return nil
	}
	for i := *t.head(v, seq); i != 0; {
		e := &t.entries[i]
		if e.seq == seq {
			return &e.value
		}
		i = e.next
	}
	return nil
}

// add makes an entry that is not there yet. Its value is a former entry's, to reuse or overwrite.
func (t *table[T]) add(v sim.Node, seq int32) *T {
	if t.heads == nil {
		t.init(t.width)
	}
	length := 0
	for i := *t.head(v, seq); i != 0 && length < longChain; i = t.entries[i].next {
		length++
	}
	// Rows are added only as long as the entries justify their memory.
	if length == longChain && len(t.heads) < min(maxHeads, 16*t.live+1<<16) {
		t.resize(2 * int(t.rowMask+1))
	}
	i := t.free
	if i == 0 {
		i = int32(len(t.entries))
		if len(t.entries) == cap(t.entries) { // append would copy a large table five times as often
			t.entries = slices.Grow(t.entries, len(t.entries))
		}
		t.entries = append(t.entries, entry[T]{})
	}
	e, head := &t.entries[i], t.head(v, seq)
	t.free = e.next
	e.seq, e.node, e.used, e.next, *head = seq, v, true, *head, i
	t.live++
	return &e.value
}

// remove takes out an entry that is there.
func (t *table[T]) remove(v sim.Node, seq int32) {
	link := t.head(v, seq)
	for t.entries[*link].seq != seq {
		link = &t.entries[*link].next
	}
	i := *link
	e := &t.entries[i]
	*link, e.next, e.used, t.free = e.next, t.free, false, i
	t.live--
}

// each visits the entries. visit may remove its own.
func (t *table[T]) each(visit func(v sim.Node, seq int32, value *T)) {
	for i := range t.entries {
		if e := &t.entries[i]; e.used {
			visit(e.node, e.seq, &e.value)
		}
	}
}

// A pool keeps values too large for an event, which carries their index.
type pool[T any] struct {
	values []T
	free   []int32
}

func (p *pool[T]) put(value T) int32 {
	if len(p.free) == 0 {
		p.values = append(p.values, value)
		return int32(len(p.values) - 1)
	}
	i := p.free[len(p.free)-1]
	p.free, p.values[i] = p.free[:len(p.free)-1], value
	return i
}

func (p *pool[T]) take(i int32) T {
	p.free = append(p.free, i)
	return p.values[i]
}
