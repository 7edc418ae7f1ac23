package topology

import "pgmsim/sim"

// A visit is a node that waits for its turn in Dijkstra's algorithm, with the length of the way to it.
type visit struct {
	delay sim.Time
	nodes int32
	node  int32
}

func (v visit) before(other visit) bool {
	return v.delay < other.delay || v.delay == other.delay && v.nodes < other.nodes
}

// A frontier is a heap of visits. container/heap would allocate for each of them.
type frontier []visit

// frontierFanout makes the heap shallow, with the children of an entry side by side in memory.
const frontierFanout = 4

func (f *frontier) push(v visit) {
	*f = append(*f, v)
	heap := *f
	at := len(heap) - 1
	for at > 0 {
		parent := (at - 1) / frontierFanout
		if !v.before(heap[parent]) {
			break
		}
		heap[at] = heap[parent]
		at = parent
	}
	heap[at] = v
}

func (f *frontier) pop() visit {
	heap := *f
	nearest := heap[0]
	size := len(heap) - 1
	last := heap[size]
	at := 0
	for first := 1; first < size; first = at*frontierFanout + 1 {
		least := first
		for child := first + 1; child < min(first+frontierFanout, size); child++ {
			if heap[child].before(heap[least]) {
				least = child
			}
		}
		if !heap[least].before(last) {
			break
		}
		heap[at] = heap[least]
		at = least
	}
	heap[at] = last
	*f = heap[:size]
	return nearest
}
