package results

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"pgmsim/internal/chart"
	"pgmsim/internal/page"
	"pgmsim/internal/record/pb"
)

// checkCounts counts how often a part of a page has each of some texts.
func checkCounts(t *testing.T, node g.Node, want map[string]int) {
	t.Helper()
	var page strings.Builder
	noError(t, g.Group{node}.Render(&page))
	got := map[string]int{}
	for text := range want {
		got[text] = strings.Count(page.String(), text)
	}
	check(t, "the counts", got, want)
}

func TestTheReportSaysWhereItStopsAt200(t *testing.T) {
	for points, more := range map[int]int{200: 0, 201: 1} {
		s := sweepOf(1, numbered(serversKey, points)).keepsOnly(0).summary(t)
		checkCounts(t, s.missingWarning(), map[string]int{"not run": 200, "more": more, "and 1 more": more})
		checkCounts(t, s.meansTable(nil), map[string]int{"<tr>": 1 + 200, "Not shown: 1 sweep point.": more})
	}
}

func TestTheReportDrawsUpToTwelveTrees(t *testing.T) {
	m := sweepOf(1, numbered(serversKey, 14)).reported()
	for p := 1; p < 14; p++ {
		nodes := []*pb.Drawing_Node{{Name: "s"}, {Name: "r", LinkDelayMs: float64(p)}}
		m.records[p][0].Drawing = &pb.Drawing{Nodes: nodes}
	}
	checkCounts(t, m.summary(t).treeSection().Content, map[string]int{
		"<details": 12, "<details open><summary>2 servers": 1, "This shows 12 of the 14 sweep points.": 1,
	})
}

func TestOnlyAWideFigureOfAFewPanelsIsDrawnAgainForPhones(t *testing.T) {
	panels := func(count int) []*chart.Panel { return slices.Repeat([]*chart.Panel{{}}, count) }
	for f, want := range map[*chart.Figure][2]int{
		{Panels: panels(4)}: {1, 0}, {Panels: panels(5)}: {0, 1},
		{Panels: panels(1), Width: 290}: {0, 0}, {Panels: panels(1), Width: 291}: {1, 0},
	} {
		f.Columns, f.PanelHeight = 2, 100
		checkCounts(t, page.Figure(f), map[string]int{`class="narrow"`: want[0], `class="scroll"`: want[1]})
	}
}

// withReceivers has sites of two receivers each.
func withReceivers(points, sites int) *madeUp {
	m := sweepOf(1, numbered(serversKey, points)).simulated().reported()
	ids := ""
	for site := range sites {
		ids += fmt.Sprintf("s%d-a s%d-b ", site, site)
	}
	for p := range points {
		m.onTree(p, 0, "tree", ids, slices.Repeat([]float64{50}, 2*sites)...)
	}
	return m
}

func TestTheReportSharesAboutTwentyReceiversAmongItsPoints(t *testing.T) {
	for points, want := range map[int]int{1: 10, 3: 3 * 6, 11: 11 * 2} {
		m := withReceivers(points, 6)
		for _, records := range m.records {
			records[0].Receivers.Site = slices.Repeat([]string{"one"}, 12)
		}
		checkCounts(t, m.summary(t).receiverSection().Content, map[string]int{">50.0<": want, "Not shown": 0})
	}
}

func TestTheBriefTextListsReceiversOnlyAtAFewSites(t *testing.T) {
	for sites, want := range map[int]bool{1: false, 2: true, 12: true, 13: false} {
		s := withReceivers(1, sites).summary(t)
		check(t, fmt.Sprint(sites, " sites"), strings.Contains(s.String(), "worst receiver"), want)
		check(t, "in detail", strings.Contains(s.Text(TextOptions{Details: true}), "worst receiver"), true)
	}
}

func TestUpTo200ReceiversArePlottedEvenlySpread(t *testing.T) {
	dots := withReceivers(1, 150).summary(t).receiverFigure().Panels[0].Series[0].Points
	check(t, "the dots of 300", len(dots), 150)
	check(t, "the first", dots[:2], []chart.Point{{X: 20, Y: 30}, {X: 22, Y: 34}})
}

func TestEachSectionHasItsOwnFigure(t *testing.T) {
	s := likeTable4().summary(t)
	for label, section := range map[string]page.Section{
		"Δ mean makespan":          s.pairedSection(),
		"Measured mean delay":      s.modelSection(),
		"Packets at least this":    s.makespanSection(),
		"Packet number":            s.byPacketSection(),
		"Deliveries at least this": s.appSection(),
		"Repair traffic (bytes)":   s.recoverySection(),
	} {
		var page strings.Builder
		noError(t, section.Content.Render(&page))
		if !strings.Contains(page.String(), label) {
			t.Errorf("%s has no axis %q", section.Title, label)
		}
	}
}

func TestTheReportDrawsNoDifferencesIfNoneIsComparable(t *testing.T) {
	for lost, isDrawn := range map[float64]bool{0: true, 10: false} {
		m := sweepOf(3, twoMethods).simulated().each(makespan, 200, 100).loses(1, lost, lost)
		var page strings.Builder
		noError(t, m.summary(t).pairedSection().Content.Render(&page))
		check(t, "a figure", strings.Contains(page.String(), "<svg"), isDrawn)
		check(t, "a table", strings.Contains(page.String(), "<table"), true)
	}
}
