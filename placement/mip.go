package placement

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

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

const maxMIPTerms = 20e6

func (m *Model) newMIP(r Request, mip MIP) (_ *MIP, err error) {
	if mip.p, err = m.newProblem(r); err != nil {
		return nil, err
	}
	if ms, slowest := m.MakespanMs(nil); math.IsInf(ms, 0) {
		return nil, badinput.Errorf("the path to %s loses everything, so the MIP has no finite coefficients; lower its loss", badinput.Quote(m.tree.ID(slowest)))
	}
	depth, terms := make([]float64, len(m.spots)), 0.0
	for at := 1; at < len(m.spots); at++ {
		depth[at] = depth[m.spots[at].parent] + 1
		terms += 1.5 * depth[at] * depth[at]
	}
	if terms > maxMIPTerms {
		return nil, badinput.Errorf("the MIP would have about %.0f million terms, and the limit is 20 million; use method optimal, which needs no MIP", terms/1e6)
	}
	return &mip, nil
}

// eachPair visits every x_i_j of node i, nearest server first.
func (mip *MIP) eachPair(i int, visit func(j int, sectionMs float64)) {
	p, s := mip.p, noSpan
	for v := range p.tree.Up(i) {
		s = p.spots[p.position[v]].link.then(s)
		visit(p.tree.Parent(v), p.sectionMs(s))
	}
}

// WriteLP writes the program in CPLEX LP format. Variables carry the tree's
// node numbers, so that no id can be taken for syntax; comments give the ids.
func (mip *MIP) WriteLP(w io.Writer) error {
	out, tree := bufio.NewWriter(w), mip.p.tree
	hosts := append([]int{0}, tree.Candidates()...)
	sumOfY := func(sign string) {
		for _, j := range hosts {
			fmt.Fprintf(out, "  %s y_%d\n", sign, j)
		}
	}
	eachX := func(visit func(i, j int)) {
		for i := 1; i < tree.Len(); i++ {
			mip.eachPair(i, func(j int, _ float64) { visit(i, j) })
		}
	}
	fmt.Fprint(out, "\\ Repair server placement. y_j: node j is a server. x_i_j: j serves i.\n")
	for v := range tree.Len() {
		fmt.Fprintf(out, "\\ node %d is %+.40q\n", v, tree.ID(v))
	}
	if mip.fewest {
		fmt.Fprint(out, "Minimize\n servers:\n")
		sumOfY("+")
		fmt.Fprintf(out, "Subject To\n target: makespan <= %s\n", lpNumber(mip.targetMs))
	} else {
		fmt.Fprint(out, "Minimize\n worst: makespan\nSubject To\n servers:\n")
		sumOfY("+")
		fmt.Fprintf(out, "  = %d\n", len(mip.p.servers)+mip.p.budget)
	}
	fmt.Fprint(out, " sections:\n")
	eachX(func(i, j int) { fmt.Fprintf(out, "  + x_%d_%d\n", i, j) })
	sumOfY("-")
	fmt.Fprintf(out, "  = %d\n", len(tree.Receivers())-1)
	eachX(func(i, j int) { mip.writeSectionRules(out, i, j) })
	mip.writePaths(out)
	for _, j := range hosts {
		if at := mip.p.position[j]; mip.p.isServer[at] {
			fmt.Fprintf(out, " fixed_%d: y_%[1]d = 1\n", j)
		} else if mip.p.barred[at] {
			fmt.Fprintf(out, " forbidden_%d: y_%[1]d = 0\n", j)
		}
	}
	fmt.Fprint(out, "Binary\n")
	sumOfY("")
	eachX(func(i, j int) { fmt.Fprintf(out, "   x_%d_%d\n", i, j) })
	fmt.Fprint(out, "End\n")
	return out.Flush()
}

// writeSectionRules is section IV's constraints 2 to 4: a section starts at a
// server, ends at a server or a leaf, and has no server inside.
func (mip *MIP) writeSectionRules(out *bufio.Writer, i, j int) {
	tree := mip.p.tree
	fmt.Fprintf(out, " start_%d_%d: x_%[1]d_%[2]d - y_%[2]d <= 0\n", i, j)
	if !tree.IsReceiver(i) {
		fmt.Fprintf(out, " stop_%d_%d: x_%[1]d_%[2]d - y_%[1]d <= 0\n", i, j)
	}
	for inside := tree.Parent(i); inside != j; inside = tree.Parent(inside) {
		fmt.Fprintf(out, " clear_%d_%d_%d: x_%[1]d_%[2]d + y_%[3]d <= 1\n", i, j, inside)
	}
}

// writePaths is constraint 7: no receiver's sections add up to more than the makespan.
func (mip *MIP) writePaths(out *bufio.Writer) {
	for _, receiver := range mip.p.tree.Receivers() {
		fmt.Fprintf(out, " path_%d: makespan\n", receiver)
		for i := range mip.p.tree.Up(receiver) {
			mip.eachPair(i, func(j int, ms float64) { fmt.Fprintf(out, "  - %s x_%d_%d\n", lpNumber(ms), i, j) })
		}
		fmt.Fprint(out, "  >= 0\n")
	}
}

func lpNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
