// Package place answers the questions of pgmsim place and pgmsim export mip, about one tree.
package place

import (
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/method"
	"pgmsim/placement"
	"pgmsim/topology"
)

// A Problem is a tree, and what is asked of its servers.
type Problem struct {
	method.Request
	Tree     *topology.Tree
	TargetMs *float64 // asks for the fewest servers that reach this makespan, in place of a number
}

// CheckSolvable refuses a tree on which no placement has a makespan, because a link is dead.
func (p *Problem) CheckSolvable() error {
	if !math.IsInf(p.Model.FloorMs(), 0) {
		return nil
	}
	for v := range p.Tree.Len() {
		if p.Tree.Link(v).Loss == 1 {
			return badinput.Errorf("the link from %s to %s loses everything, so no placement has a makespan; "+
				"lower its loss, or leave the receivers behind it out with --receivers",
				badinput.Quote(p.Tree.ID(p.Tree.Parent(v))), badinput.Quote(p.Tree.ID(v)))
		}
	}
	return nil
}

// Unit is that of the problem's optimum: ms, or with a target, servers.
func (p *Problem) Unit() string {
	if p.TargetMs != nil {
		return "servers"
	}
	return "ms"
}

// MIP returns the paper's program for the problem.
func (p *Problem) MIP() (*placement.MIP, error) {
	if p.TargetMs == nil {
		return p.Model.MakespanMIP(p.By(placement.Optimal))
	}
	// A heuristic finds out quickly, and says clearly, if the target is out of reach.
	if _, err := p.Model.Fewest(p.By(placement.LongPath), *p.TargetMs); err != nil {
		return nil, err
	}
	return p.Model.ServersMIP(p.By(placement.Optimal), *p.TargetMs)
}
