package placement

import "math"

// A layout is a growing set of servers and the delays under it, by position.
// A new server changes its subtree only, and a tournament finds the slowest receiver.
type layout struct {
	*Model
	servers  []int // as nodes, in the order of placing
	isServer []bool
	since    []span    // from the nearest server above
	baseMs   []float64 // that server's own delay
	delayMs  []float64
	winners  []int32 // a binary tree over positions; 0 is "nobody"
	doneMs   float64 // the largest delay among retired receivers
}

func (m *Model) newLayout(servers []int) *layout {
	n := len(m.spots)
	l := &layout{
		Model: m, servers: []int{0}, isServer: make([]bool, n), since: make([]span, n),
		baseMs: make([]float64, n), delayMs: make([]float64, n), winners: make([]int32, 2*n),
	}
	l.isServer[0] = true
	for _, v := range servers {
		if at := m.position[v]; !l.isServer[at] {
			l.isServer[at], l.servers = true, append(l.servers, v)
		}
	}
	for at, s := range m.spots {
		if s.children == 0 {
			l.winners[n+at] = int32(at)
		}
	}
	l.update(0)
	return l
}

func (l *layout) add(at int32) {
	l.isServer[at], l.servers = true, append(l.servers, int(l.spots[at].node))
	l.update(at)
}

func (l *layout) update(top int32) {
	for at := top + 1; at < l.spots[top].end; at++ {
		s := &l.spots[at]
		if l.isServer[s.parent] {
			l.since[at], l.baseMs[at] = s.link, l.delayMs[s.parent]
		} else {
			l.since[at], l.baseMs[at] = l.since[s.parent].then(s.link), l.baseMs[s.parent]
		}
		l.delayMs[at] = l.baseMs[at] + l.sectionMs(l.since[at])
	}
	l.replay(int(top), int(l.spots[top].end)-1)
}

// replay plays the tournament again above the positions first to last.
func (l *layout) replay(first, last int) {
	n := len(l.spots)
	for first, last = (n+first)/2, (n+last)/2; last > 0; first, last = first/2, last/2 {
		for i := last; i >= max(first, 1); i-- {
			l.winners[i] = l.slower(l.winners[2*i], l.winners[2*i+1])
		}
	}
}

func (l *layout) slower(a, b int32) int32 {
	switch {
	case a == 0 || b == 0:
		return a + b
	case l.delayMs[a] > l.delayMs[b], l.delayMs[a] == l.delayMs[b] && l.rank(a) < l.rank(b):
		return a
	}
	return b
}

func (m *Model) rank(at int32) int { return m.tree.Rank(int(m.spots[at].node)) }

// slowest returns the slowest receiver that is not retired, or 0.
func (l *layout) slowest() int32 { return l.winners[1] }

// retire takes out a receiver whose delay no further server will change.
func (l *layout) retire(at int32) {
	l.doneMs = math.Max(l.doneMs, l.delayMs[at])
	l.winners[len(l.spots)+int(at)] = 0
	l.replay(int(at), int(at))
}

func (l *layout) makespanMs() float64 { return math.Max(l.doneMs, l.delayMs[l.slowest()]) }
