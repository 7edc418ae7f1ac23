package sim

// eventHeap is a binary heap. container/heap would box every event.
type eventHeap []Event

func (h *eventHeap) push(e Event) {
	*h = append(*h, e)
	events := *h
	i := len(events) - 1
	for i > 0 && e.before(events[(i-1)/2]) {
		events[i] = events[(i-1)/2]
		i = (i - 1) / 2
	}
	events[i] = e
}

func (h *eventHeap) pop() Event {
	events := *h
	n := len(events) - 1
	top := events[0]
	last := events[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && events[child+1].before(events[child]) {
			child++
		}
		if !events[child].before(last) {
			break
		}
		events[i] = events[child]
		i = child
	}
	events[i] = last
	*h = events[:n]
	return top
}
