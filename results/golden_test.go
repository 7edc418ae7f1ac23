package results

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

var rewrite = flag.Bool("rewrite", false, "write the golden files anew; then check each changed figure by hand")

func checkGolden(t *testing.T, name, got string) {
	t.Helper()
	if *rewrite {
		Write(t, "testdata", name, got)
	}
	check(t, name, got, Text("testdata", name))
}

// outline is a page with a line for each block. Of a drawing it keeps only that there is one.
func outline(page string) string {
	page = regexp.MustCompile(`(?s)^.*<body>`).ReplaceAllString(page, "")
	var kept strings.Builder
	for part := range strings.SplitSeq(page, "</svg>") {
		before, _, _ := strings.Cut(part, "<svg")
		kept.WriteString(before)
	}
	page = strings.NewReplacer(
		`</td><td class="after">`, "", "<td>", "| ", `<td class="key">`, "|: ", "</td>", " ",
		` colspan="2"`, "", "&#39;", "'",
	).Replace(kept.String())
	ends := regexp.MustCompile(`</(h1|h2|nav|p|li|tr|pre|figure|summary|section)>`)
	return ends.ReplaceAllString(page, "$0\n") + "\n"
}

// likeTable4 has another value in each column that the tables show. It loses data under ns2, from two causes.
func likeTable4() *madeUp {
	m := sweepOf(3, twoProfiles, twoMethods).simulated().reported()
	m.Description, m.ConfigYaml = "Which <method> is best?", "name: made-up\n"
	for i, name := range []string{
		model, "worst_receiver_mean_ms", "predicted_mean_makespan_ms", makespan, "median_makespan_ms",
		"p99_makespan_ms", "max_makespan_ms", "app_mean_ms", "app_p50_ms", "app_p99_ms", "app_p999_ms", "app_max_ms",
		"worst_receiver_app_p999_ms", "sender_naks", "throughput_kbps", "total_naks", "total_rdata",
		"repair_traffic_bytes", "predicted_p99_makespan_ms",
	} {
		for p, offset := range []float64{20, 10, 50, 80} { // the hundreds tell the column, and the tens the point
			m.set(p, name, around(100*float64(i+1)+offset, float64(p+1))...)
		}
	}
	m.each("measured_over_model", 1.83, 1.91, 1.67, 1.56)
	m.loses(2, 10, 20).loses(3, 30, 60).each("lost_window", 0, 0, 20, 60)
	for p := range 4 {
		for repetition := range 3 {
			ms := float64(100 * (p + 1))
			m.sends(p, repetition, 16, 64).onTree(p, repetition, "tree", "ny-1 ny-2 ld-1 ld-2", ms, ms+1, ms+3, ms+2)
		}
		nodes := []*pb.Drawing_Node{{Name: "s"}, {Name: "r", LinkDelayMs: 5, IsServer: p%2 == 1}}
		m.records[p][0].Drawing = &pb.Drawing{Nodes: nodes}
	}
	m.records[0][0].Story = &pb.Story{Seq: 7}
	m.records[1][0].Story = &pb.Story{Seq: 8, NodeNames: []string{"s", "r", ""}, Events: []*pb.Story_Event{
		{Action: "send", Packet: "ODATA", To: 1, ArrivalNs: 5e6},
	}}
	for repetition := range 3 {
		m.finds(2, repetition, dataLost, "store").finds(3, repetition, dataLost, "window")
		m.records[3][repetition].Run.Findings[0].LostDeliveries = new(uint64(60))
	}
	m.cures = []*pb.Cure{
		{
			RunId:   "p3r2",
			Symptom: dataLost,
			Code:    "window",
			Before:  &pb.Cure_Outcome{LostDeliveries: 60, AppMeanMs: new(40.0)},
			After:   &pb.Cure_Outcome{AppMeanMs: new(45.0)},
			Changes: []*pb.Cure_Change{
				{Setting: "protocol.window=90", Concerns: "the protocol"},
				{Setting: "hosts=[<b>]", Concerns: "the hosts"},
			},
		},
	}
	return m
}

// ofASearch was not simulated, and lacks a run.
func ofASearch() *madeUp {
	m := sweepOf(2, methodKey+"=longpath search").each(model, 120, 110).each("floor_ms", 100).reported()
	m.each("model_over_optimal", 1.09, 1).set(1, "gain_over_longpath_pct", 7, 9).plots(methodKey, model).lacks(0, 1)
	m.Name, m.Plot.Formats, m.Plot.WidthMm = "search", []string{"svg"}, 85
	return m
}

// ofALibrary has one run, with one cause of loss.
func ofALibrary() *madeUp {
	m := sweepOf(1).simulated().with(profileKey, "zeromq").loses(0, 3, 8).finds(0, 0, dataLost, "window")
	m.Name = "library"
	return m.each("app_mean_ms", 1.5).each("app_p99_ms", 25).each("app_p999_ms", inf)
}

func textOf(s *Summary, o TextOptions) string {
	named := *s
	named.dir = "out"
	return named.Text(o)
}

func TestTheTerminalsText(t *testing.T) {
	s := likeTable4().summary(t)
	checkGolden(t, "table4-80.txt", textOf(s, TextOptions{}))
	checkGolden(t, "table4-120-details.txt", textOf(s, TextOptions{Width: 120, Details: true}))
	checkGolden(t, "search-80-details.txt", textOf(ofASearch().summary(t), TextOptions{Details: true}))
	checkGolden(t, "library-40.txt", textOf(ofALibrary().summary(t), TextOptions{Width: 1}))
	check(t, "String", s.String(), s.Text(TextOptions{Width: 80}))
}

func TestPlottedColumnsGiveWayOnANarrowTerminal(t *testing.T) {
	m := sweepOf(1, serversKey+"=1").plots(serversKey, model, "servers", "candidates").each(model, 50)
	s := m.each("servers", 3).each("candidates", 9).summary(t)
	for o, want := range map[TextOptions]string{ // the heads take 18, 7 and 10 columns, with 2 before each
		{Width: 41}: "50.0 | 3 | 9", {Width: 40}: "50.0 | 3", {Width: 28}: "50.0",
		{Width: 28, Details: true}: "50.0 | 3 | 9",
	} {
		check(t, "the row", rowsOf(s.terminalViews(o.Width, o.Details)[0]), []string{want})
	}
}

func TestTheReport(t *testing.T) {
	checkGolden(t, "table4-report.txt", outline(Text(likeTable4().build(t).dir, reportFile)))
	s := ofASearch().build(t)
	checkGolden(t, "search-report.txt", outline(Text(s.dir, reportFile)))
	checkFiles(t, s, ".svg", "differences.svg", "plot.svg")
}

func TestASuiteEndsWithItsScoreboard(t *testing.T) {
	table2 := sweepOf(3, "topology.nodes=100", methodKey+"=random maxdelay maxdegree longpath")
	table2.each("servers_to_floor", 18, 21, 26, 0).set(3, "servers_to_floor", 5, 6, 7).set(3, "floor_ms", 100, 110, 120)
	table2.Name, table2.Paper = "two", record.Table2
	table4 := sweepOf(3, profileKey+"=ns2", methodKey+"=none longpath").simulated().each(makespan, 400, 900)
	table4.loses(1, 30, 40).each("measured_over_model", 1.05).lacks(0, 0)
	table4.Name, table4.Paper = "four", record.Table4
	dir := t.TempDir()
	var parts []*Summary
	for _, m := range []*madeUp{table2, ofASearch(), table4} {
		parts = append(parts, Must(Build(t.Context(), m.writeTo(t, filepath.Join(dir, m.Name)))))
	}
	suite := Must(BuildSuite(dir, parts))
	checkGolden(t, "suite-index.txt", outline(Text(dir, indexFile)))
	suite.dir = "out"
	checkGolden(t, "suite-80.txt", suite.Text(TextOptions{}))
	if text := suite.Text(TextOptions{Details: true}); !strings.Contains(text, "two: means over 3 repetitions") ||
		!strings.Contains(text, "100 maxdegree") {
		t.Errorf("the details lack the parts, or the rest of Table 2:\n%s", text)
	}

	noError(t, os.Remove(filepath.Join(dir, indexFile)))
	noError(t, WriteIndex(dir, parts[1:2]))
	page := Text(dir, indexFile)
	if !strings.Contains(page, "<h1>Experiments") || strings.Contains(page, "Scoreboard") {
		t.Errorf("a suite that is not the paper's has the page\n%s", outline(page))
	}
}

func TestALegendJoinsTheEntriesThatFitOnALine(t *testing.T) {
	w := screen{width: 9}
	w.legend([]string{"a: 1", "b: 2", "c: 3", "d: 44"})
	check(t, "the legend", w.String(), "a: 1 b: 2\nc: 3\nd: 44\n")
}

func TestTheTextSaysSoIfNothingWasLost(t *testing.T) {
	if text := sweepOf(1).simulated().summary(t).String(); !strings.Contains(text, "\nNo data was lost.\n") {
		t.Errorf("got\n%s", text)
	}
}
