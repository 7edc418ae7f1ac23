package results

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/writers/chart"
)

// A table is text, for the terminal or the report.
type table struct {
	Head []string
	Rows [][]string
	Keys int // how many of the columns name the sweep point
}

type column struct {
	name, head   string
	withInterval bool
}

// mainColumns are the figures that any point has, and then the plotted ones.
func (s *Summary) mainColumns() []column {
	columns := []column{{name: "model_makespan_ms", head: "model ms"}}
	if s.simulated() {
		columns = append(columns, []column{
			{name: "worst_receiver_mean_ms", head: "measured ms"}, {name: "measured_over_model", head: "ratio"},
			{"mean_makespan_ms", "mean ms", true}, {name: "median_makespan_ms", head: "median ms"}, {name: "p99_makespan_ms", head: "p99 ms"},
			{name: "incomplete_packets", head: "incomplete"}, {name: "sender_naks", head: "sender NAKs"},
		}...)
	} else {
		columns = append(columns, column{name: "floor_ms", head: "floor ms"})
	}
	extra := slices.Clone(s.plan.Plot.GetY())
	if s.anyPoint("unsent_packets", isPositive) {
		extra = append(extra, "throughput_kbps")
	}
	if s.anyPoint("cut_short_at_ms", isKnown) {
		extra = append(extra, "cut_short_at_ms")
	}
	for _, name := range extra {
		if !slices.ContainsFunc(columns, func(c column) bool { return c.name == name }) {
			columns = append(columns, column{name, spoken(name), true})
		}
	}
	return columns
}

func isPositive(x float64) bool { return x > 0 }

func spoken(column string) string { return strings.ReplaceAll(column, "_", " ") }

func (s *Summary) table(columns []column, mostRows int) table {
	t := table{Head: slices.Clone(s.plan.SweptKeys), Keys: len(s.plan.SweptKeys)}
	for _, c := range columns {
		t.Head = append(t.Head, c.head)
	}
	for _, p := range s.points[:min(len(s.points), mostRows)] {
		row := slices.Clone(p.values)
		for _, c := range columns {
			e := s.estimate(p, c.name)
			if !c.withInterval {
				e.Half = math.NaN()
			}
			row = append(row, show(c.name, e))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// show rounds for reading.
func show(column string, e interval.Estimate) string {
	decimals := 1
	switch size := math.Abs(e.Mean); {
	case math.IsNaN(size):
		return "-"
	case size >= 1e9:
		return strconv.FormatFloat(e.Mean, 'e', 2, 64)
	case strings.HasSuffix(column, "_ms") && size < 10, strings.Contains(column, "_over_") && !strings.HasSuffix(column, "_pct"):
		decimals = 3
	case size >= 1000, size == math.Round(size) && !isPositive(e.Half) && !strings.HasSuffix(column, "_ms"):
		decimals = 0
	case size < 1:
		decimals = 2
	}
	if math.IsNaN(e.Half) {
		return fmt.Sprintf("%.*f", decimals, e.Mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, e.Half)
}

func (t table) write(w io.Writer) {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range append([][]string{t.Head}, t.Rows...) {
		for _, cell := range row {
			fmt.Fprint(out, chart.Shorten(cell, 40), "\t")
		}
		fmt.Fprintln(out)
	}
	_ = out.Flush()
}

// String returns the comparison of the sweep points, for a terminal.
func (s *Summary) String() string {
	const mostRows = 60
	var text strings.Builder
	fmt.Fprintf(&text, "%s: means over %s\n\n", chart.Shorten(s.Name, 80), s.extent())
	s.table(s.mainColumns(), mostRows).write(&text)
	if more := len(s.plan.Points) - mostRows; more > 0 {
		fmt.Fprintf(&text, "  ... and %d more in summary.csv\n", more)
	}
	if s.simulated() {
		text.WriteString("\nmodel: the slowest receiver's expected delay. measured: its twin, the slowest receiver's mean delay.\n" +
			"mean (± 95% interval), median, p99: of each packet's time to reach every receiver, over complete packets.\n")
	}
	if gains := s.gainTable(mostRows); len(gains.Rows) > 0 {
		text.WriteString("\nThe search's gain on fresh seeds, in % (± 95% paired interval):\n\n")
		gains.write(&text)
	}
	if description := strings.TrimSpace(s.plan.Description); description != "" {
		text.WriteString("\n")
		for line := range strings.SplitSeq(description, "\n") {
			text.WriteString(chart.Shorten(line, 1000) + "\n")
		}
	}
	return text.String()
}

func (s *Summary) extent() string {
	if repeat := len(s.plan.Points[0].RunIds); len(s.Missing) == 0 && repeat > 1 {
		return fmt.Sprintf("%d repetitions", repeat)
	} else if len(s.Missing) == 0 {
		return "1 repetition"
	}
	return fmt.Sprintf("the %d finished runs", s.Finished)
}

// gainTable has a row for each point that searched. One run brings its own interval.
func (s *Summary) gainTable(mostRows int) table {
	rivals := []string{"longpath", "maxdelay", "maxdegree", "optimal"}
	t := table{Head: slices.Clone(s.plan.SweptKeys), Keys: len(s.plan.SweptKeys)}
	for _, rival := range rivals {
		t.Head = append(t.Head, "over "+rival)
	}
	for _, p := range s.points {
		if !isKnown(s.mean(p, "gain_over_longpath_pct")) || len(t.Rows) == mostRows {
			continue
		}
		row := slices.Clone(p.values)
		for _, rival := range rivals {
			gain := s.estimate(p, "gain_over_"+rival+"_pct")
			if p.runs == 1 {
				gain.Half = s.mean(p, "noise_over_"+rival+"_pct")
			}
			row = append(row, showDifference("_pct", gain))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func showDifference(column string, e interval.Estimate) string {
	text := show(column, e)
	if e.Mean > 0 {
		text = "+" + text
	}
	if isKnown(e.Half) && e.WithinNoise() {
		text += " (within noise)"
	}
	return text
}

// mainKey is the swept key along which points are compared.
func (s *Summary) mainKey() int {
	if i := slices.Index(s.plan.SweptKeys, "placement.method"); i >= 0 && len(s.valuesOf(i)) > 1 {
		return i
	}
	for i := range s.plan.SweptKeys {
		if len(s.valuesOf(i)) > 1 {
			return i
		}
	}
	return -1
}

func (s *Summary) valuesOf(key int) (values []string) {
	for _, p := range s.points {
		if !slices.Contains(values, p.values[key]) {
			values = append(values, p.values[key])
		}
	}
	return values
}

// pairedTable sets each point against the one with the main key's first value, repetition by repetition.
func (s *Summary) pairedTable(mostRows int) (t table, baseline string) {
	key := s.mainKey()
	if key < 0 {
		return t, ""
	}
	t = table{Head: slices.Clone(s.plan.SweptKeys), Keys: len(s.plan.SweptKeys)}
	var shown []int
	for i, name := range pairedColumns() {
		if s.anyPoint(name, isKnown) {
			t.Head, shown = append(t.Head, "Δ "+spoken(name)), append(shown, i)
		}
	}
	bases := map[string]*point{}
	for _, p := range s.points {
		others := strings.Join(slices.Delete(slices.Clone(p.values), key, key+1), "\x00")
		if bases[others] == nil {
			bases[others] = p
		} else if len(t.Rows) < mostRows {
			row := slices.Clone(p.values)
			for _, i := range shown {
				row = append(row, showDifference("", interval.OfDifferences(p.paired[i], bases[others].paired[i])))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t, s.plan.SweptKeys[key] + " = " + s.points[0].values[key]
}
