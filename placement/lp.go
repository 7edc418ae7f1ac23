package placement

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// An lpWriter writes one MIP. Its buffer keeps the first error until it is flushed.
type lpWriter struct {
	*MIP
	out   *bufio.Writer
	hosts []int // the nodes that have a y
}

// WriteLP writes the program in CPLEX LP format. Variables carry the tree's
// node numbers, so that no id can be taken for syntax; comments give the ids.
func (mip *MIP) WriteLP(w io.Writer) error {
	lp := lpWriter{
		MIP:   mip,
		out:   bufio.NewWriter(w),
		hosts: append([]int{0}, mip.p.tree.Candidates()...),
	}
	lp.writeLegend()
	lp.writeGoal()
	lp.writeSectionCount()
	lp.eachX(lp.writeSectionRules)
	lp.writePaths()
	lp.writeFixedAndForbidden()
	lp.writeBinaries()
	fmt.Fprint(lp.out, "End\n")
	return lp.out.Flush()
}

func (lp lpWriter) writeLegend() {
	fmt.Fprint(lp.out, "\\ Repair server placement. y_j: node j is a server. x_i_j: j serves i.\n")
	for v := range lp.p.tree.Len() {
		fmt.Fprintf(lp.out, "\\ node %d is %+.40q\n", v, lp.p.tree.ID(v))
	}
}

func (lp lpWriter) writeEachY(sign string) {
	for _, j := range lp.hosts {
		fmt.Fprintf(lp.out, "  %s y_%d\n", sign, j)
	}
}

func (lp lpWriter) writeEachX(sign string) {
	lp.eachX(func(i, j int) { fmt.Fprintf(lp.out, "  %s x_%d_%d\n", sign, i, j) })
}

// writeGoal minimises one of the makespan and the number of servers, and bounds the other.
func (lp lpWriter) writeGoal() {
	if lp.fewest {
		fmt.Fprint(lp.out, "Minimize\n servers:\n")
		lp.writeEachY("+")
		fmt.Fprintf(lp.out, "Subject To\n target: makespan <= %s\n", lpNumber(lp.targetMs))
		return
	}
	fmt.Fprint(lp.out, "Minimize\n worst: makespan\nSubject To\n servers:\n")
	lp.writeEachY("+")
	fmt.Fprintf(lp.out, "  = %d\n", len(lp.p.servers)+lp.p.budget)
}

// writeSectionCount ends one section at each receiver, and at each server but the sender.
func (lp lpWriter) writeSectionCount() {
	fmt.Fprint(lp.out, " sections:\n")
	lp.writeEachX("+")
	lp.writeEachY("-")
	fmt.Fprintf(lp.out, "  = %d\n", len(lp.p.tree.Receivers())-1)
}

// writeSectionRules is section IV's constraints 2 to 4: a section starts at a
// server, ends at a server or a leaf, and has no server inside.
func (lp lpWriter) writeSectionRules(i, j int) {
	fmt.Fprintf(lp.out, " start_%d_%d: x_%[1]d_%[2]d - y_%[2]d <= 0\n", i, j)
	if !lp.p.tree.IsReceiver(i) {
		fmt.Fprintf(lp.out, " stop_%d_%d: x_%[1]d_%[2]d - y_%[1]d <= 0\n", i, j)
	}
	for inside := lp.p.tree.Parent(i); inside != j; inside = lp.p.tree.Parent(inside) {
		fmt.Fprintf(lp.out, " clear_%d_%d_%d: x_%[1]d_%[2]d + y_%[3]d <= 1\n", i, j, inside)
	}
}

// writePaths is constraint 7: no receiver's sections add up to more than the makespan.
func (lp lpWriter) writePaths() {
	for _, receiver := range lp.p.tree.Receivers() {
		fmt.Fprintf(lp.out, " path_%d: makespan\n", receiver)
		for i := range lp.p.tree.Up(receiver) {
			lp.eachServerOf(i, func(j int, sectionMs float64) {
				fmt.Fprintf(lp.out, "  - %s x_%d_%d\n", lpNumber(sectionMs), i, j)
			})
		}
		fmt.Fprint(lp.out, "  >= 0\n")
	}
}

func (lp lpWriter) writeFixedAndForbidden() {
	for _, j := range lp.hosts {
		at := lp.p.position[j]
		switch {
		case lp.p.isServer[at]:
			fmt.Fprintf(lp.out, " fixed_%d: y_%[1]d = 1\n", j)
		case lp.p.isForbidden[at]:
			fmt.Fprintf(lp.out, " forbidden_%d: y_%[1]d = 0\n", j)
		}
	}
}

func (lp lpWriter) writeBinaries() {
	fmt.Fprint(lp.out, "Binary\n")
	lp.writeEachY("")
	lp.writeEachX("")
}

func lpNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
