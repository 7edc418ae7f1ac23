package predict

import "math"

// An arrival is how late a packet comes to a server, against one that is never lost.
type arrival struct {
	lacking   curve // the chance that the server is still without it
	detection *detection
	classes   []class // the first is of the packets on time
}

// A class is the packets that come about equally late. What a subgroup has done meanwhile depends on that.
type class struct {
	chance   float64
	earlier  float64 // the chance of all the classes before it
	meanMs   float64
	spreadMs float64 // the width of an even spread of the same variance
	lastCell int     // of the grid, in which one of them comes
}

func (c class) isLate() bool { return c.lastCell > 0 }

// evenVariance is the variance of an even spread of width 1.
const evenVariance = 1.0 / 12

// newArrival sorts the late packets into at most so many classes of about equal chance.
func (g grid) newArrival(lacking curve, n *detection, lateClasses int) *arrival {
	const negligible = 1e-12
	late := lacking[0]
	a := &arrival{lacking: lacking, detection: n, classes: []class{{chance: 1 - late}}}
	first := 1
	for cell := 1; cell <= g.last(); cell++ {
		leftForOthers := late * float64(lateClasses-len(a.classes)) / float64(lateClasses)
		isFull := leftForOthers > 0 && lacking[cell] <= leftForOthers
		if (isFull || cell == g.last()) && lacking[first-1]-lacking[cell] > negligible {
			a.classes = append(a.classes, g.newClass(lacking, first, cell))
			first = cell + 1
		}
	}
	return a
}

func (g grid) newClass(lacking curve, firstCell, lastCell int) class {
	c := class{
		chance:   lacking[firstCell-1] - lacking[lastCell],
		earlier:  1 - lacking[firstCell-1],
		lastCell: lastCell,
	}
	meanSquare := 0.0
	for cell := firstCell; cell <= lastCell; cell++ {
		share := (lacking[cell-1] - lacking[cell]) / c.chance
		ms := g.middleMs(cell)
		c.meanMs += share * ms
		meanSquare += share * (ms*ms + evenVariance*g.widthMs(cell)*g.widthMs(cell))
	}
	c.spreadMs = math.Sqrt(max(meanSquare-c.meanMs*c.meanMs, 0) / evenVariance)
	return c
}

// classOf returns the class of a late packet that comes in a cell.
func (a *arrival) classOf(cell int) int {
	for i, c := range a.classes {
		if cell <= c.lastCell {
			return i
		}
	}
	return len(a.classes) - 1
}

// passOn returns the chance that a member lacks a packet, by how late it is there.
func (g grid) passOn(a *arrival, recoveries []recovery, member int) curve {
	lacking := make(curve, len(g))
	afterOnTime := recoveries[0].holdUps[member].lacking
	for i := range g {
		lacking[i] = a.lacking[i] + a.classes[0].chance*afterOnTime[i]
	}
	for cell := 1; cell < len(g); cell++ {
		chance := a.lacking[cell-1] - a.lacking[cell]
		after := recoveries[a.classOf(cell)].holdUps[member].lacking
		since := g.cursor()
		for i := cell; i < len(g); i++ {
			lacking[i] += chance * after.at(since.seek(g[i]-g.middleMs(cell)))
		}
	}
	return lacking
}

// usualArrival stands in for a server's arrival when the servers above it are left open. It is late as often as
// the real one, by anything from a packet interval to that and a back-off and a round trip to the sender.
func (sv *solver) usualArrival(server int) *arrival {
	way := sv.fromSender[server]
	late := 1 - way.down
	longerUpMs := way.nakUpMs() - way.downMs(nakBytes)
	spanMs := sv.backoffMs + 2*sv.latencyMs(server) + longerUpMs
	lackingAt := func(ms float64) float64 { return late * clamp(1-(ms-sv.intervalMs)/spanMs) }
	lacking := make(curve, len(sv.grid))
	for i := range sv.grid.last() {
		lacking[i] = lackingAt(sv.grid[i])
	}
	n := &detection{}
	sv.clock.observe(n, view{
		spmMiss: late,
		lacking: func(step int) float64 { return lackingAt(sv.clock.middleMs(step)) },
	})
	return sv.grid.newArrival(lacking, n, 1)
}
