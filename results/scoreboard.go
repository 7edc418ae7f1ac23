package results

import (
	"fmt"
	"slices"

	"pgmsim/internal/base/table"
	"pgmsim/results/internal/scoreboard"
)

const scoreboardTitle = "The paper's claims against our runs"

// tally leaves out the details, which would count one table many times.
func (suite *Suite) tally() string {
	counts := map[scoreboard.Verdict]int{}
	for _, claim := range suite.claims {
		for _, c := range claim.Cases {
			if !claim.IsDetail {
				counts[c.Verdict]++
			}
		}
	}
	text := fmt.Sprintf("Cases that hold: %d. That do not: %d. Unclear: %d.",
		counts[scoreboard.Holds], counts[scoreboard.Fails], counts[scoreboard.Unclear])
	missing := 0
	for _, s := range suite.parts {
		missing += len(s.Missing)
	}
	if missing > 0 {
		text += " The figures lack " + counted(missing, "run") + "."
	}
	return text
}

func (suite *Suite) scoreboard(details bool) view {
	v := view{legend: []string{
		"ours: the mean over networks, and its 95% interval.",
		"holds: by that interval, and unclear if it lies on both sides.",
		"incomplete: longpath's packets that some receiver never got.",
		"The paper has one network of each size, and ran PGM as profile ns2 does. " +
			"Profiles local and hrm have the repair servers that its model assumes.",
		"Not judged here: that a lower makespan raises throughput, which pgmsim run throughput tries.",
	}}
	v.Columns = []table.Column{
		{IsText: true, Repeats: true}, {Head: "the paper"}, {Head: "ours"}, {Head: "true on"}, {Head: "holds", IsText: true},
	}
	for _, claim := range suite.claims {
		if claim.IsDetail && !details {
			continue
		}
		if claim.Cases == nil {
			v.Rows = append(v.Rows, table.Row{Group: claim.Statement, Cells: table.Texts("", "", "", "", "not run")})
		}
		for _, c := range claim.Cases {
			v.Rows = append(v.Rows, table.Row{Group: claim.Statement, Cells: caseCells(c)})
		}
	}
	return v
}

func caseCells(c scoreboard.Case) []table.Cell {
	ours := estimateCell("", c.Ours)
	ours.After += c.Aside
	trueOn := ""
	if c.TrueOn != scoreboard.NotCounted {
		trueOn = fmt.Sprintf("%d/%d", c.TrueOn, c.Ours.Count)
	}
	if c.IncompletePct > 0 {
		ours.After += ", " + showShare(c.IncompletePct) + " incomplete"
	}
	return slices.Concat(table.Texts(c.Name, c.Paper), []table.Cell{ours}, table.Texts(trueOn, string(c.Verdict)))
}
