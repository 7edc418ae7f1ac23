package topology

// adjacency lists the links that lead away from each node, without self-loops.
type adjacency struct {
	start []int32 // of each node's links, and one more for the end
	links []int32
}

func (a adjacency) of(v int32) []int32 { return a.links[a.start[v]:a.start[v+1]] }

// adjacency keeps the order of the file. With bothWays, a one-way link leads back too.
func (g *Graph) adjacency(bothWays bool) adjacency {
	links := g.data.Links
	start := make([]int32, len(g.data.Nodes)+1)
	for i := range links {
		l := &links[i]
		if l.IsLoop() {
			continue
		}
		start[l.From]++
		if bothWays || !l.OneWay {
			start[l.To]++
		}
	}
	// Each node's count becomes the end of its range, which is then filled backwards.
	for v := 1; v < len(start); v++ {
		start[v] += start[v-1]
	}
	listed := make([]int32, start[len(start)-1])
	for i := len(links) - 1; i >= 0; i-- {
		l := &links[i]
		if l.IsLoop() {
			continue
		}
		start[l.From]--
		listed[start[l.From]] = int32(i)
		if bothWays || !l.OneWay {
			start[l.To]--
			listed[start[l.To]] = int32(i)
		}
	}
	return adjacency{start: start, links: listed}
}

// spread appends to queue, breadth first, the unseen nodes that it leads to, and marks them seen.
func (g *Graph) spread(around adjacency, queue []int32, seen []bool) []int32 {
	for i := 0; i < len(queue); i++ {
		for _, link := range around.of(queue[i]) {
			next := g.data.Links[link].Other(queue[i])
			if !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	return queue
}

// parts numbers the connected parts, whichever way links point, and sizes them.
func (g *Graph) parts() (part, sizes []int32) {
	around := g.adjacency(true)
	part = make([]int32, len(g.data.Nodes))
	seen := make([]bool, len(part))
	var members []int32
	for first := range int32(len(part)) {
		if seen[first] {
			continue
		}
		seen[first] = true
		members = g.spread(around, append(members[:0], first), seen)
		for _, v := range members {
			part[v] = int32(len(sizes))
		}
		sizes = append(sizes, int32(len(members)))
	}
	return part, sizes
}
