package predict

import "sync"

// A workspace is a solver's arenas. On a small tree, new ones would be most of what a prediction allocates.
type workspace struct {
	floats arena[float64]
	points arena[point]
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// An arena hands out zeroed slices, and takes back all that it gave since a mark.
// A local search solves thousands of small scopes, and would otherwise spend its time collecting them.
type arena[T any] struct {
	blocks [][]T
	next   mark
}

type mark struct {
	block  int
	offset int
}

func (a *arena[T]) take(length int) []T {
	const slicesPerBlock = 256
	for {
		if a.next.block == len(a.blocks) {
			a.blocks = append(a.blocks, make([]T, slicesPerBlock*length))
		}
		free := a.blocks[a.next.block][a.next.offset:]
		if len(free) >= length {
			a.next.offset += length
			clear(free[:length])
			return free[:length:length]
		}
		a.next = mark{block: a.next.block + 1}
	}
}

func (a *arena[T]) release(to mark) { a.next = to }
