package results

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"pgmsim/internal/writers/chart"
)

// The most that a terminal is shown.
const (
	mostTerminalRows = 60
	mostCellRunes    = 40
	mostNameRunes    = 80
	mostLineRunes    = 1000
)

const terminalLegend = `
model: the slowest receiver's expected delay. measured: its twin, the slowest receiver's mean delay.
mean (± 95% interval), median, p99: of each packet's time to reach every receiver, over complete packets.
`

// String returns the comparison of the sweep points, for a terminal.
func (s *Summary) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: means over %s\n\n", chart.Shorten(s.Name, mostNameRunes), s.extent())
	s.meansTable(s.mainColumns(), mostTerminalRows).write(&text)
	if len(s.plan.Points) > mostTerminalRows {
		fmt.Fprintf(&text, "  ... and %d more in summary.csv\n", len(s.plan.Points)-mostTerminalRows)
	}
	if s.simulated() {
		text.WriteString(terminalLegend)
	}
	gains := s.gainTable(mostTerminalRows)
	if len(gains.rows) > 0 {
		text.WriteString("\nThe search's gain on fresh seeds, in % (± 95% paired interval):\n\n")
		gains.write(&text)
	}
	description := strings.TrimSpace(s.plan.Description)
	if description != "" {
		text.WriteString("\n")
		for line := range strings.SplitSeq(description, "\n") {
			text.WriteString(chart.Shorten(line, mostLineRunes) + "\n")
		}
	}
	return text.String()
}

func (t table) write(w io.Writer) {
	const padding = 2
	out := tabwriter.NewWriter(w, 0, 0, padding, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{t.head}, t.rows...) {
		for _, cell := range row {
			fmt.Fprint(out, chart.Shorten(cell, mostCellRunes), "\t")
		}
		fmt.Fprintln(out)
	}
	_ = out.Flush()
}
