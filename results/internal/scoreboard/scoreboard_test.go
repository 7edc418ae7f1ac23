package scoreboard

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
)

func TestAVerdictFollowsTheInterval(t *testing.T) {
	const bound = 10
	for _, c := range []struct {
		figures       []float64
		above, atMost string // the verdict, and on how many networks the claim is true
	}{
		{around(12.5, 1), "yes 3", "no 0"}, // the half-width is 2.48
		{around(12.4, 1), "unclear 3", "unclear 0"},
		{around(10, 1), "unclear 1", "unclear 2"},
		{around(7.6, 1), "unclear 0", "unclear 3"},
		{around(7.5, 1), "no 0", "yes 3"},
		{around(10, 0), "no 0", "yes 3"},
		{[]float64{10.001, nan, 10.001}, "yes 2", "no 0"},
		{[]float64{99}, "unclear 1", "unclear 0"},
	} {
		over, under := above("", "", c.figures, bound), atMost("", "", c.figures, bound)
		check(t, fmt.Sprint(c.figures, " above"), fmt.Sprint(over.Verdict, " ", over.TrueOn), c.above)
		check(t, fmt.Sprint(c.figures, " at most"), fmt.Sprint(under.Verdict, " ", under.TrueOn), c.atMost)
	}
}

func TestAFigureOfThePaperFailsOnlyAgainstTwentyNetworks(t *testing.T) {
	twenty := append(slices.Repeat([]float64{5}, 19), 8)
	for paper, want := range map[float64]Verdict{4.9: Fails, 5: Holds, 6: Holds, 8: Holds, 8.1: Fails} {
		check(t, fmt.Sprint(paper), among("", paper, twenty).Verdict, want)
	}
	check(t, "against 19", among("", 9, append(twenty[1:], nan)).Verdict, Unclear)
	check(t, "against one", among("", 5, twenty[:1]).Verdict, Holds)
}

func TestClaimsComeInThePapersOrderEvenWithoutRuns(t *testing.T) {
	var parts []Part
	for _, paper := range strings.Fields("fig9 table4 fig8 table3 fig7 table2 fig6") {
		parts = append(parts, partOf(paper).write(t))
	}
	var got []string
	for _, claim := range Must(Judge(parts)) {
		where, _, _ := strings.Cut(claim.Statement, ":")
		if claim.IsDetail {
			where += " in detail"
		}
		got = append(got, where)
		check(t, where, claim.Cases, nil)
	}
	check(t, "the claims", got, []string{
		"Figure 6", "Table 2", "Table 2", "Table 2 in detail", "Section I", "Figure 7", "Table 3", "Table 3",
		"Figure 8", "Table 4", "Table 4", "Section III", "Figure 9", "Figure 9",
	})
}

func TestADamagedRecordIsMissingAndAnUnreadableOneIsAnError(t *testing.T) {
	part := partOf(record.Table4, profileKey+"=hrm", heuristics).set("hrm longpath", "measured_over_model", 1).write(t)
	Write(t, string(part.Folder), "records/hrm longpath-1.pb", "torn")
	check(t, "the networks", Must(Judge([]Part{part}))[2].Cases[0].Ours.Count, 2)
	if err := os.MkdirAll(part.Folder.Path("records", "hrm random-0.pb", "entry"), 0o777); err != nil {
		t.Fatal(err)
	}
	if claims, err := Judge([]Part{part}); err == nil {
		t.Errorf("a folder in place of a record gave %v", claims)
	}
}

func TestARecordOfAnotherRunIsMissing(t *testing.T) {
	m := partOf(record.Table4, profileKey+"=hrm", heuristics).set("hrm longpath", "measured_over_model", 1)
	m.run("hrm longpath", 1).Run.Id = "another"
	check(t, "the networks", Must(Judge([]Part{m.write(t)}))[2].Cases[0].Ours.Count, 2)
}
