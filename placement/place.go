package placement

import (
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// A Method is a way to choose servers.
type Method string

// The methods. None and All ignore the number of servers.
const (
	None      Method = "none"
	Random    Method = "random"
	MaxDelay  Method = "maxdelay"
	MaxDegree Method = "maxdegree"
	LongPath  Method = "longpath"
	Optimal   Method = "optimal"
	All       Method = "all"
)

// A Request asks for a placement.
type Request struct {
	Method    Method // how to choose; there is no default
	Servers   int    // with the sender and the fixed ones; more than the tree has room for places all
	Fixed     []int  // servers that exist already
	Forbidden []int  // nodes that cannot host one
	Seed      uint64 // for Random
}

// Check returns the error that Place would, without doing its work.
func (m *Model) Check(r Request) error {
	p, err := m.newProblem(r)
	if err != nil {
		return err
	}
	if p.Method == Optimal {
		return p.checkWork()
	}
	return nil
}

// Place returns the servers: the sender, the fixed ones, then the chosen ones.
func (m *Model) Place(r Request) ([]int, error) {
	p, err := m.newProblem(r)
	if err != nil {
		return nil, err
	}
	switch p.Method {
	case Optimal:
		if err := p.placeOptimal(); err != nil {
			return nil, err
		}
	case LongPath:
		p.grow(p.heaviestOnPath, func() {})
	default:
		// The order is known beforehand, so the delays need no updating.
		for _, at := range p.ranked()[:p.budget] {
			p.markServer(at)
		}
	}
	return p.servers, nil
}

// A Point is the makespan with a number of servers.
type Point struct {
	Servers    int     // with the sender and the fixed ones
	MakespanMs float64 // the slowest receiver's expected delay
}

// Curve returns the method's makespan for every number of servers up to the request's.
func (m *Model) Curve(r Request) ([]Point, error) {
	p, err := m.newProblem(r)
	if err != nil {
		return nil, err
	}
	var points []Point
	mark := func() {
		points = append(points, Point{Servers: len(p.servers), MakespanMs: p.makespanMs()})
	}
	mark()
	switch p.Method {
	case Optimal:
		s, err := p.solve()
		if err != nil {
			return nil, err
		}
		for spent := 1; spent <= p.budget; spent++ {
			points = append(points, Point{Servers: len(p.servers) + spent, MakespanMs: s.served[sender].at(spent)})
		}
	case LongPath:
		p.grow(p.heaviestOnPath, mark)
	default:
		for _, at := range p.ranked()[:p.budget] {
			p.add(at)
			mark()
		}
	}
	return points, nil
}

// Fewest returns how many servers the method needs to reach a makespan. It
// ignores the request's number, and fails if the floor is higher.
func (m *Model) Fewest(r Request, targetMs float64) (int, error) {
	everywhere := r
	everywhere.Method = All
	all, err := m.Place(everywhere)
	if err != nil {
		return 0, err
	}
	floorMs, _ := m.MakespanMs(all)
	if !reaches(floorMs, targetMs) {
		const printedPerMs = 1e4 // four decimals
		return 0, badinput.Errorf(
			"no placement reaches %g ms: the floor, with a server on every allowed node, is higher; "+
				"ask for %.4f ms or more",
			targetMs, math.Ceil(floorMs*printedPerMs)/printedPerMs)
	}
	// Doubling keeps the work near that of the answer, which is mostly small.
	const firstTry = 32
	for r.Servers = len(r.Fixed) + firstTry; ; r.Servers *= 2 {
		points, err := m.Curve(r)
		if err != nil {
			return 0, err
		}
		if point, ok := lists.Find(points, func(p Point) bool { return reaches(p.MakespanMs, targetMs) }); ok {
			return point.Servers, nil
		}
		if r.Servers >= len(all) {
			return 0, badinput.Errorf("method %s does not reach %g ms; use optimal", r.Method, targetMs)
		}
	}
}
