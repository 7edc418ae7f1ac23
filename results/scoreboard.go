package results

import (
	"fmt"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/table"
	"pgmsim/results/internal/scoreboard"
)

const scoreboardTitle = "The paper's claims against our runs"

// tally counts the cases that are shown, and then those that are not.
func (suite *Suite) tally(details bool) string {
	shown := map[scoreboard.Verdict]int{}
	hidden := map[scoreboard.Verdict]int{}
	for _, claim := range suite.claims {
		for _, c := range claim.Cases {
			if details || !claim.IsDetail {
				shown[c.Verdict]++
			} else {
				hidden[c.Verdict]++
			}
		}
	}
	count := func(cases map[scoreboard.Verdict]int) string {
		say := func(v scoreboard.Verdict, ofOne, ofMany string) string {
			if cases[v] == 1 {
				return "1 " + ofOne
			}
			return fmt.Sprint(cases[v], " ", ofMany)
		}
		return fmt.Sprintf("%s, %s, and %s unclear.", say(scoreboard.Holds, "holds", "hold"),
			say(scoreboard.Fails, "does not", "do not"), say(scoreboard.Unclear, "is", "are"))
	}
	text := "Of these cases, " + count(shown)
	if len(hidden) > 0 {
		text += " --details adds the rest of Table 2, of which " + count(hidden)
	}
	missing := lists.Sum(suite.parts, func(s *Summary) int { return len(s.Missing) })
	if missing > 0 {
		text += " " + lacking(missing)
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
		"Left out: that a lower makespan raises throughput, which pgmsim run throughput tries.",
	}}
	v.Columns = []table.Column{
		{IsText: true, Repeats: true}, {Head: "holds", IsText: true},
		{Head: "true on"}, {Head: "the paper"}, {Head: "ours"},
	}
	for _, claim := range suite.claims {
		if claim.IsDetail && !details {
			continue
		}
		if claim.Cases == nil {
			v.Rows = append(v.Rows, table.Row{Group: claim.Statement, Cells: table.Texts("not judged", "", "", "", "")})
			v.explain("not judged: its runs or glpsol are missing, or the sweep is not the paper's.")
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
	return append(table.Texts(c.Name, string(c.Verdict), trueOn, c.Paper), ours)
}
