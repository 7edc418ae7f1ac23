package placement

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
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
	Method    Method
	Servers   int   // with the sender and the fixed ones; more than the tree has room for places all
	Fixed     []int // servers that exist already
	Forbidden []int // nodes that cannot host one
	Seed      uint64
}

// A problem is a request that has been checked.
type problem struct {
	Request
	*layout
	barred []bool  // by position: forbidden
	free   []int32 // the positions that may still get a server, by id
	budget int     // how many of them will
}

func (p *problem) isFree(at int32) bool { return !p.isServer[at] && !p.barred[at] }

func (m *Model) newProblem(r Request) (*problem, error) {
	method, err := suggest.OneOf(string(r.Method), string(None), string(Random), string(MaxDelay), string(MaxDegree), string(LongPath), string(Optimal), string(All))
	if err != nil {
		return nil, badinput.Errorf("method: %w", err)
	}
	r.Method = Method(method)
	if err := m.checkNodes(r); err != nil {
		return nil, err
	}
	p := &problem{Request: r, layout: m.newLayout(r.Fixed), barred: make([]bool, len(m.spots))}
	for _, v := range r.Forbidden {
		if p.barred[m.position[v]] = true; p.isServer[m.position[v]] {
			return nil, badinput.Errorf("node %s is forbidden, but is the sender or a fixed server; take it off one list", badinput.Quote(m.tree.ID(v)))
		}
	}
	for _, v := range m.tree.Candidates() {
		if p.isFree(m.position[v]) {
			p.free = append(p.free, m.position[v])
		}
	}
	switch {
	case r.Method == None:
	case r.Method == All:
		p.budget = len(p.free)
	case r.Servers < len(p.servers):
		return nil, badinput.Errorf("%d servers are fewer than the sender and the %d fixed ones, which all count; ask for %d or more", r.Servers, len(p.servers)-1, len(p.servers))
	default:
		p.budget = min(r.Servers-len(p.servers), len(p.free))
	}
	return p, nil
}

func (m *Model) checkNodes(r Request) error {
	for _, v := range slices.Concat(r.Fixed, r.Forbidden) {
		if v < 0 || v >= m.tree.Len() {
			return badinput.Errorf("the tree has no node number %d; use the numbers that its Find returns", v)
		}
	}
	for _, v := range r.Fixed {
		if m.tree.IsReceiver(v) {
			return badinput.Errorf("node %s is a leaf, so it is a receiver and cannot be a server; choose an inner node, such as its parent %s",
				badinput.Quote(m.tree.ID(v)), badinput.Quote(m.tree.ID(m.tree.Parent(v))))
		}
	}
	return nil
}

// Check returns the error that Place would, without doing its work.
func (m *Model) Check(r Request) error {
	p, err := m.newProblem(r)
	if err == nil && p.Method == Optimal {
		err = p.checkWork()
	}
	return err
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
			p.servers = append(p.servers, int(m.spots[at].node))
		}
	}
	return p.servers, nil
}

// A Point is the makespan with a number of servers.
type Point struct {
	Servers    int
	MakespanMs float64
}

// Curve returns the method's makespan for every number of servers up to the request's.
func (m *Model) Curve(r Request) ([]Point, error) {
	p, err := m.newProblem(r)
	if err != nil {
		return nil, err
	}
	curve := []Point{{len(p.servers), p.makespanMs()}}
	mark := func() { curve = append(curve, Point{len(p.servers), p.makespanMs()}) }
	switch p.Method {
	case Optimal:
		s, err := p.solve()
		if err != nil {
			return nil, err
		}
		for spent := 1; spent <= p.budget; spent++ {
			curve = append(curve, Point{len(p.servers) + spent, s.served[0].at(spent)})
		}
	case LongPath:
		p.grow(p.heaviestOnPath, mark)
	default:
		for _, at := range p.ranked()[:p.budget] {
			p.add(at)
			mark()
		}
	}
	return curve, nil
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
	if floor, _ := m.MakespanMs(all); !reaches(floor, targetMs) {
		return 0, badinput.Errorf("no placement reaches %g ms: the floor, with a server on every allowed node, is higher; ask for %.4f ms or more",
			targetMs, math.Ceil(floor*1e4)/1e4)
	}
	// Doubling keeps the work near that of the answer, which is mostly small.
	for r.Servers = len(r.Fixed) + 32; ; r.Servers *= 2 {
		curve, err := m.Curve(r)
		if err != nil {
			return 0, err
		}
		if i := slices.IndexFunc(curve, func(p Point) bool { return reaches(p.MakespanMs, targetMs) }); i >= 0 {
			return curve[i].Servers, nil
		}
		if r.Servers >= len(all) {
			return 0, badinput.Errorf("method %s does not reach %g ms; use optimal", r.Method, targetMs)
		}
	}
}
