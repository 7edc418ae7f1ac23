package results

import (
	"slices"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/column"
)

// This file chooses the columns of the tables that compare the sweep points.

// A tableColumn is one of such a table.
type tableColumn struct {
	name       string // of the figure, if the cells are its means
	head, over string
	legend     string
	repeats    bool // in each part of a table that is split
	cell       func(*point) table.Cell
}

func (s *Summary) meanColumn(name, head string) tableColumn {
	return tableColumn{name: name, head: head, cell: func(p *point) table.Cell { return s.meanCell(p, name, false) }}
}

// plainColumn is meanColumn under the figure's own label.
func (s *Summary) plainColumn(name string) tableColumn { return s.meanColumn(name, s.headOf(name)) }

func (s *Summary) intervalColumn(name, head string) tableColumn {
	return tableColumn{name: name, head: head, cell: func(p *point) table.Cell { return s.meanCell(p, name, true) }}
}

func (s *Summary) shareColumn(name, head, legend string) tableColumn {
	cell := func(p *point) table.Cell {
		if pct := s.mean(p, name); pct > 0 {
			return table.Cell{Text: showShare(pct)}
		}
		return s.meanCell(p, name, false)
	}
	return tableColumn{name: name, head: head, legend: legend, repeats: true, cell: cell}
}

// under gives some columns a head to share, and leaves out those that no point has.
func (s *Summary) under(over, legend string, columns ...tableColumn) []tableColumn {
	columns = slices.DeleteFunc(columns, func(c tableColumn) bool { return !s.anyPoint(c.name, isKnown) })
	for i := range columns {
		columns[i].over = over
		columns[i].legend = legend
	}
	return columns
}

const slowestHead = "slowest, ms"

func (s *Summary) modelColumns() []tableColumn {
	if !s.simulated() {
		const legend = "model makespan: the slowest receiver's expected delay. floor: with a server on every candidate."
		return s.under("model makespan, ms", legend,
			s.meanColumn("floor_ms", "floor"), s.intervalColumn("model_makespan_ms", "as placed"))
	}
	return s.under(slowestHead, "slowest: the slowest receiver's mean delay, which is what the paper models.",
		s.meanColumn("model_makespan_ms", "model"), s.meanColumn("worst_receiver_mean_ms", "measured"))
}

func (s *Summary) makespanColumns(more ...tableColumn) []tableColumn {
	const legend = "makespan: a packet's time to reach every receiver, over the packets that did."
	columns := []tableColumn{
		s.meanColumn("predicted_mean_makespan_ms", "predicted"), s.intervalColumn("mean_makespan_ms", "measured"),
	}
	if len(more) == 0 {
		return s.under("mean makespan, ms", legend, columns...)
	}
	columns[0].head = "predicted mean"
	columns[1].head = "mean"
	return s.under("makespan, ms", legend, append(columns, more...)...)
}

func (s *Summary) makespanTailColumns() []tableColumn {
	return s.makespanColumns(
		s.meanColumn("median_makespan_ms", "median"),
		s.meanColumn("p99_makespan_ms", "p99"),
		s.meanColumn("max_makespan_ms", "max"),
	)
}

// appColumns are empty if no run has measured the application's delay.
func (s *Summary) appColumns(all bool) []tableColumn {
	const legend = "application's delay: from a message's offer until a receiver has it, in order. " +
		"The mean is over what came; the rest are inf where they fall on what did not."
	columns := []tableColumn{s.intervalColumn("app_mean_ms", "mean")}
	if all {
		columns = append(columns, s.meanColumn("app_p50_ms", "median"))
	}
	columns = append(columns, s.meanColumn("app_p99_ms", "p99"), s.meanColumn("app_p999_ms", "p99.9"))
	if all {
		columns = append(columns, s.meanColumn("app_p9999_ms", "p99.99"),
			s.meanColumn("app_max_ms", "max"), s.meanColumn("worst_receiver_app_p999_ms", "worst receiver's p99.9"))
	}
	return s.under("application's delay, ms", strings.TrimSpace(legend+" "+s.tooShortFor()), columns...)
}

// leadColumn is the figure that the config asks about.
func (s *Summary) leadColumn() string {
	plotted := s.plan.Plot.GetY()
	measured := slices.IndexFunc(plotted, isMeasured)
	switch {
	case s.simulated() && measured >= 0:
		return plotted[measured]
	case len(plotted) > 0:
		return plotted[0]
	case !s.simulated():
		return "model_makespan_ms"
	case s.sendsFile():
		return column.Finished
	case s.isOfAnApplication():
		return "app_p999_ms"
	}
	return "mean_makespan_ms"
}

// isOfAnApplication is true where the application's delay matters more than the makespan.
func (s *Summary) isOfAnApplication() bool { return s.onlyLibraries && s.hasAppDelay() }

const mostMainColumns = 12

// mainColumns are the usual ones, up to so many others that the config plots, and the main one's difference from
// the baseline.
func (s *Summary) mainColumns(mostPlotted int) []tableColumn {
	lead := s.leadColumn()
	columns := slices.Concat(s.modelColumns(), s.makespanColumns())
	if s.isOfAnApplication() {
		columns = s.appColumns(false)
	}
	if lead == column.Finished && s.sendsFile() {
		columns = s.fileColumns()
	}
	if !slices.ContainsFunc(columns, isNamed(lead)) { // the config asks about something else
		columns = []tableColumn{s.intervalColumn(lead, s.headOf(lead))}
	}
	var plotted []tableColumn // but for the incomplete packets, whose share follows
	for _, name := range append([]string{s.plan.Plot.GetX()}, s.plan.Plot.GetY()...) {
		isNew := column.Named(name).Name != "" && !slices.ContainsFunc(slices.Concat(columns, plotted), isNamed(name))
		if isNew && name != "incomplete_packets" && len(plotted) < mostPlotted {
			plotted = append(plotted, s.plainColumn(name))
		}
	}
	if plotted != nil && s.simulated() && !slices.Contains(s.plan.Plot.Y, "model_makespan_ms") {
		givesWay := func(c tableColumn) bool { return c.over == slowestHead && c.name != lead }
		columns = slices.DeleteFunc(columns, givesWay)
	}
	columns = append(columns, plotted...)
	if s.hasPairs() {
		at := slices.IndexFunc(columns, isNamed(lead))
		head := "against " + prose.Shorten(s.baselineName(), mostHeadWidth)
		columns = slices.Insert(columns, at+1, s.differenceColumn(lead, head, columns[at].over))
	}
	return append(s.withLosses(columns), s.rareLossColumns()...)
}

const mostHeadWidth = 16

func isNamed(name string) func(tableColumn) bool {
	return func(c tableColumn) bool { return c.name == name }
}

// withLosses sets beside some columns what they leave out, if that is anything.
func (s *Summary) withLosses(columns []tableColumn) []tableColumn {
	if len(columns) == 0 || !s.lostData() {
		return columns
	}
	isOfPackets := func(c tableColumn) bool { return column.Named(c.name).Over == column.CompletePackets }
	isOfMessages := func(c tableColumn) bool { return column.Named(c.name).Over == column.Messages }
	losesOnlyMessages := func(p *point) bool {
		return s.mean(p, column.Lost) > 0 && s.mean(p, column.IncompleteShare) == 0
	}
	hasMakespans := slices.ContainsFunc(columns, isOfPackets)
	columns = slices.Clone(columns)
	if hasMakespans {
		const legend = "incomplete: packets that some receiver never got."
		columns = append(columns, s.shareColumn(column.IncompleteShare, "incomplete", legend))
	}
	if !hasMakespans || slices.ContainsFunc(columns, isOfMessages) || slices.ContainsFunc(s.points, losesOnlyMessages) {
		const legend = "lost: deliveries that never happened, unsent ones too."
		columns = append(columns, s.shareColumn(column.LostShare, "lost", legend))
	}
	return columns
}

// recoveryColumns leave out what never occurred.
func (s *Summary) recoveryColumns() []tableColumn {
	always := []string{"sender_naks", "throughput_kbps", "total_naks", "total_rdata", "repair_traffic_bytes"}
	rare := []string{"sender_parity", "excused_deliveries", "cut_short_at_ms"}
	var columns []tableColumn
	for _, c := range column.Stored() {
		isRare := c.Kind == column.LossCount || slices.Contains(rare, c.Name)
		if isRare && s.anyPoint(c.Name, isPositive) || slices.Contains(always, c.Name) && s.simulated() {
			columns = append(columns, s.plainColumn(c.Name))
		}
	}
	return columns
}

// comparedColumns are the model's other figures and the prediction's, which only some configs give.
func (s *Summary) comparedColumns() []tableColumn {
	names := []string{
		"measured_over_model", "optimal_makespan_ms", "servers_to_floor", "lp_makespan_ms",
		"predicted_median_makespan_ms", "predicted_p99_makespan_ms", "predicted_repair_traffic_bytes",
	}
	known := lists.Filter(names, func(name string) bool { return s.anyPoint(name, isKnown) })
	columns := lists.Map(known, s.plainColumn)
	return s.withLosses(slices.Concat(s.modelColumns(), columns))
}
