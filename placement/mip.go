package placement

import (
	"math"

	"pgmsim/internal/base/badinput"
)

// A MIP is one of the paper's mixed integer programs. x_i_j says that j serves
// i, and exists only where j is above i; y_j says that j is a server.
type MIP struct {
	p        *problem
	fewest   bool
	targetMs float64
}

// MakespanMIP is section IV: the least makespan with the request's number of servers.
func (m *Model) MakespanMIP(r Request) (*MIP, error) {
	r.Method = Optimal
	return m.newMIP(r, MIP{})
}

// ServersMIP is section V.D: the fewest servers that reach a makespan.
func (m *Model) ServersMIP(r Request, targetMs float64) (*MIP, error) {
	r.Method = All
	return m.newMIP(r, MIP{fewest: true, targetMs: targetMs})
}

const (
	million     = 1e6
	maxMIPTerms = 20 * million
)

func (m *Model) newMIP(r Request, goal MIP) (*MIP, error) {
	p, err := m.newProblem(r)
	if err != nil {
		return nil, err
	}
	worstMs, slowest := m.MakespanMs(nil)
	if math.IsInf(worstMs, 0) {
		return nil, badinput.Errorf(
			"the path to %s loses everything, so the MIP has no finite coefficients; lower its loss",
			m.quoted(slowest))
	}
	terms := m.mipTerms()
	if terms > maxMIPTerms {
		return nil, badinput.Errorf(
			"the MIP would have about %.0f million terms, and the limit is %.0f million; "+
				"use method optimal, which needs no MIP",
			terms/million, maxMIPTerms/million)
	}
	goal.p = p
	return &goal, nil
}

// mipTerms estimates the size of the program, which grows with the square of each node's depth.
func (m *Model) mipTerms() float64 {
	const termsPerSquaredDepth = 1.5
	depth := make([]float64, len(m.preorder))
	terms := 0.0
	for at := 1; at < len(m.preorder); at++ {
		depth[at] = depth[m.preorder[at].parent] + 1
		terms += termsPerSquaredDepth * depth[at] * depth[at]
	}
	return terms
}

// eachServerOf visits every x_i_j of node i, nearest server first.
func (mip *MIP) eachServerOf(i int, visit func(j int, sectionMs float64)) {
	p := mip.p
	section := noSpan
	for v := range p.tree.Up(i) {
		link := p.preorder[p.position[v]].link
		section = link.then(section)
		visit(p.tree.Parent(v), p.sectionMs(section))
	}
}

// eachX visits every x_i_j.
func (mip *MIP) eachX(visit func(i, j int)) {
	for i := 1; i < mip.p.tree.Len(); i++ {
		mip.eachServerOf(i, func(j int, _ float64) { visit(i, j) })
	}
}
