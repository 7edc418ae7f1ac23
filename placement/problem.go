package placement

import (
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
)

// A problem is a request that has been checked.
type problem struct {
	Request
	*serverSet
	isForbidden []bool  // by position
	free        []int32 // the positions that may still get a server, by id
	budget      int     // how many of them will
}

func (p *problem) isFree(at int32) bool { return !p.isServer[at] && !p.isForbidden[at] }

func (m *Model) newProblem(r Request) (*problem, error) {
	method, err := suggest.OneOf(r.Method, None, Random, MaxDelay, MaxDegree, LongPath, Optimal, All)
	if err != nil {
		return nil, badinput.Errorf("method: %w", err)
	}
	r.Method = method
	if err := m.checkNodes(r); err != nil {
		return nil, err
	}
	p := &problem{Request: r, serverSet: m.newServerSet(r.Fixed), isForbidden: make([]bool, len(m.preorder))}
	for _, v := range r.Forbidden {
		at := m.position[v]
		if p.isServer[at] {
			return nil, badinput.Errorf(
				"node %s is forbidden, but is the sender or a fixed server; take it off one list", m.quoted(v))
		}
		p.isForbidden[at] = true
	}
	for _, v := range m.tree.Candidates() {
		if p.isFree(m.position[v]) {
			p.free = append(p.free, m.position[v])
		}
	}
	existing := len(p.servers)
	switch {
	case r.Method == None:
	case r.Method == All:
		p.budget = len(p.free)
	case r.Servers < existing:
		return nil, badinput.Errorf(
			"%d servers are fewer than the sender and the %d fixed ones, which all count; ask for %d or more",
			r.Servers, existing-1, existing)
	default:
		p.budget = min(r.Servers-existing, len(p.free))
	}
	return p, nil
}

func (m *Model) checkNodes(r Request) error {
	isUnknown := func(v int) bool { return v < 0 || v >= m.tree.Len() }
	if v, ok := lists.Find(slices.Concat(r.Fixed, r.Forbidden), isUnknown); ok {
		return badinput.Errorf("the tree has no node number %d; use the numbers that its Find returns", v)
	}
	if v, ok := lists.Find(r.Fixed, m.tree.IsReceiver); ok {
		return badinput.Errorf(
			"node %s is a leaf, so it is a receiver and cannot be a server; "+
				"choose an inner node, such as its parent %s",
			m.quoted(v), m.quoted(m.tree.Parent(v)))
	}
	return nil
}
