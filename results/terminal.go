package results

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"pgmsim/internal/writers/chart"
)

// The most that a terminal is shown.
const (
	mostTerminalRows   = 60
	mostRankedPoints   = 4  // for a table of receivers
	mostSiteRows       = 30 // or for one with a row for each site
	mostRulings        = 6
	mostCellRunes      = 40
	mostNameRunes      = 80
	mostLineRunes      = 1000
	terminalWidthRunes = 130
)

const makespanLegend = `
model: the slowest receiver's expected delay. measured: its twin, the slowest receiver's mean delay.
mean (± 95% interval), median, p99: of each packet's time to reach every receiver, over complete packets.
`

const appLegend = `
app: from when a message is offered to when a receiver's application has it, in order. The mean is over what came.
The rest count what was lost or unsent too, and are inf where they fall on it. worst: of the worst receiver.
`

// String returns the comparison of the sweep points, for a terminal. The verdict comes last, where the eye is.
func (s *Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: means over %s\n", chart.Shorten(s.Name, mostNameRunes), s.extent(s.shownColumns()))
	s.writeMeans(&text)
	gains := s.gainTable(mostTerminalRows)
	if len(gains.rows) > 0 {
		text.WriteString("\nThe search's gain on fresh seeds, in % (± 95% paired interval):\n")
		gains.write(&text)
	}
	description := strings.TrimSpace(s.plan.Description)
	if description != "" {
		text.WriteString("\n")
		for line := range strings.SplitSeq(description, "\n") {
			text.WriteString(chart.Shorten(line, mostLineRunes) + "\n")
		}
	}
	s.writeReceivers(&text)
	s.writeVerdict(&text)
	return text.String()
}

func (s *Summary) writeMeans(w *strings.Builder) {
	main := s.mainColumns()
	extra := s.extraColumns()
	last := len(main) - 1
	if s.simulated() && !s.fits(main) {
		extra = slices.Insert(extra, 0, main[last])
		main = main[:last]
	}
	for len(extra) > 0 && s.fits(append(main, extra[0])) {
		main = append(main, extra[0])
		extra = extra[1:]
	}
	s.meansTable(main, mostTerminalRows).write(w)
	for len(extra) > 0 {
		n := 1
		for n < len(extra) && s.fits(s.withLosses(extra[:n+1])) {
			n++
		}
		s.meansTable(s.withLosses(extra[:n]), mostTerminalRows).write(w)
		extra = extra[n:]
	}
	if len(s.plan.Points) > mostTerminalRows {
		fmt.Fprintf(w, "  ... and %d more in summary.csv\n", len(s.plan.Points)-mostTerminalRows)
	}
	if s.simulated() {
		w.WriteString(makespanLegend)
	}
	if s.hasPrediction() {
		w.WriteString(predictedLegend + "\n")
	}
	if s.hasAppDelay() {
		s.meansTable(s.appColumns(), mostTerminalRows).write(w)
		w.WriteString(appLegend)
	}
	writeWrapped(w, s.unequalLossesNote(), "")
}

func (s *Summary) fits(columns []column) bool {
	var text strings.Builder
	s.meansTable(columns, mostTerminalRows).write(&text)
	head, _, _ := strings.Cut(strings.TrimLeft(text.String(), "\n"), "\n")
	return utf8.RuneCountInString(head) <= terminalWidthRunes
}

func (s *Summary) writeReceivers(w io.Writer) {
	const rowsPerPoint = 3
	t := s.receiverTable(rowsPerPoint)
	points := len(s.plan.Points)
	hasFewSites := s.receiverLayout().sites && points <= mostDetailed && len(t.rows) <= mostSiteRows
	if len(t.rows) > 0 && (points <= mostRankedPoints || hasFewSites) {
		fmt.Fprintf(w, "\n%s:\n", s.receiverCaption())
		t.write(w)
		if s.repeat() > 1 && s.hasAppDelay() {
			fmt.Fprintf(w, "\n%s\n", worstOfRunsRemark)
		}
	}
}

func (s *Summary) writeVerdict(w io.Writer) {
	rulings := s.rulings()
	for _, r := range rulings[:min(len(rulings), mostRulings)] {
		fmt.Fprintln(w)
		writeWrapped(w, "Verdict: "+r.what, "")
		for _, sentence := range []string{r.where, r.cause, r.cure} {
			writeWrapped(w, sentence, "  ")
		}
	}
	if len(rulings) > mostRulings {
		fmt.Fprintf(w, "\nThe report has %s, and runs.csv has each run's first_cause.\n",
			counted(len(rulings)-mostRulings, "more verdict"))
	}
}

// writeWrapped writes nothing for an empty text.
func writeWrapped(w io.Writer, text, indent string) {
	line := ""
	for word := range strings.FieldsSeq(chart.Shorten(text, mostLineRunes)) {
		switch {
		case line == "":
			line = indent + word
		case utf8.RuneCountInString(line+" "+word) > terminalWidthRunes:
			fmt.Fprintln(w, line)
			line = indent + "  " + word
		default:
			line += " " + word
		}
	}
	if line != "" {
		fmt.Fprintln(w, line)
	}
}

// write starts with an empty line.
func (t table) write(w io.Writer) {
	const padding = 2
	fmt.Fprintln(w)
	out := tabwriter.NewWriter(w, 0, 0, padding, ' ', tabwriter.AlignRight)
	for _, row := range slices.Concat([][]string{t.head}, t.rows) {
		for _, cell := range row {
			fmt.Fprint(out, chart.Shorten(cell, mostCellRunes), "\t")
		}
		fmt.Fprintln(out)
	}
	_ = out.Flush()
}
