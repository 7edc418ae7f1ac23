package placement

import "math"

// A serverSet is a growing set of servers and the delays under it, by position.
// A new server changes its subtree only, and a tournament finds the slowest receiver.
type serverSet struct {
	*Model
	servers  []int // as nodes, in the order of placing
	isServer []bool
	since    []span    // from the nearest server above
	baseMs   []float64 // that server's own delay
	delayMs  []float64
	winners  []int32 // a binary tree whose second half, the leaves, goes by position
	doneMs   float64 // the largest delay among retired receivers
}

func (m *Model) newServerSet(servers []int) *serverSet {
	n := len(m.preorder)
	l := &serverSet{
		Model:    m,
		isServer: make([]bool, n),
		since:    make([]span, n),
		baseMs:   make([]float64, n),
		delayMs:  make([]float64, n),
		winners:  make([]int32, 2*n),
	}
	l.markServer(sender)
	for _, v := range servers {
		at := m.position[v]
		if !l.isServer[at] {
			l.markServer(at)
		}
	}
	for at, s := range m.preorder {
		if s.children == 0 {
			l.winners[n+at] = int32(at)
		}
	}
	l.update(sender)
	return l
}

// markServer makes a server, and leaves the delays as they were.
func (l *serverSet) markServer(at int32) {
	l.isServer[at] = true
	l.servers = append(l.servers, l.nodeAt(at))
}

func (l *serverSet) add(at int32) {
	l.markServer(at)
	l.update(at)
}

func (l *serverSet) update(top int32) {
	end := l.preorder[top].end
	for at := top + 1; at < end; at++ {
		s := &l.preorder[at]
		if l.isServer[s.parent] {
			l.since[at] = s.link
			l.baseMs[at] = l.delayMs[s.parent]
		} else {
			l.since[at] = l.since[s.parent].then(s.link)
			l.baseMs[at] = l.baseMs[s.parent]
		}
		l.delayMs[at] = l.baseMs[at] + l.sectionMs(l.since[at])
	}
	l.replay(int(top), int(end)-1)
}

// replay plays the tournament again above the positions first to last.
func (l *serverSet) replay(first, last int) {
	low := (len(l.preorder) + first) / 2
	high := (len(l.preorder) + last) / 2
	for high > 0 {
		for match := high; match >= max(low, 1); match-- {
			l.winners[match] = l.slower(l.winners[2*match], l.winners[2*match+1])
		}
		low /= 2
		high /= 2
	}
}

func (l *serverSet) slower(a, b int32) int32 {
	switch {
	case a == noNode:
		return b
	case b == noNode:
		return a
	case l.delayMs[a] > l.delayMs[b]:
		return a
	case l.delayMs[a] == l.delayMs[b] && l.rank(a) < l.rank(b):
		return a
	}
	return b
}

// slowest returns the slowest receiver that is not retired, or noNode.
func (l *serverSet) slowest() int32 { return l.winners[1] }

// retire takes out a receiver whose delay no further server will change.
func (l *serverSet) retire(at int32) {
	l.doneMs = math.Max(l.doneMs, l.delayMs[at])
	l.winners[len(l.preorder)+int(at)] = noNode
	l.replay(int(at), int(at))
}

func (l *serverSet) makespanMs() float64 { return math.Max(l.doneMs, l.delayMs[l.slowest()]) }
