package results

import (
	"slices"
	"strings"
)

// A column is one of runs.csv, as a table shows it.
type column struct {
	name         string
	head         string
	withInterval bool
}

func lostBeside() column { return column{name: lostColumn, head: "lost"} }

// mainColumns are the makespans, with the packets that they leave out.
func (s *Summary) mainColumns() []column {
	if !s.simulated() {
		return s.withPrediction([]column{
			{name: "model_makespan_ms", head: "model ms"},
			{name: "floor_ms", head: "floor ms"},
		})
	}
	columns := s.withPrediction([]column{
		{name: "model_makespan_ms", head: "model ms"},
		{name: "worst_receiver_mean_ms", head: "measured ms"},
		{name: "measured_over_model", head: "ratio"},
	})
	columns = append(columns, []column{
		{name: "mean_makespan_ms", head: "mean ms", withInterval: true},
		{name: "median_makespan_ms", head: "median ms"},
		{name: "p99_makespan_ms", head: "p99 ms"},
		{name: "incomplete_packets", head: "incomplete"},
	}...)
	if s.anyPoint("unsent_packets", isPositive) {
		columns = append(columns, column{name: "unsent_packets", head: "unsent"})
	}
	return append(columns, column{name: "sender_naks", head: "sender NAKs"})
}

func (s *Summary) hasPrediction() bool { return s.anyPoint("predicted_mean_makespan_ms", isKnown) }

const predictedLegend = "predicted: the mean per-packet makespan, worked out without simulating."

func (s *Summary) withPrediction(columns []column) []column {
	if !s.hasPrediction() {
		return columns
	}
	return append(columns, column{name: "predicted_mean_makespan_ms", head: "predicted ms"})
}

// appColumns are nil if no run has measured the application's delay.
func (s *Summary) appColumns() []column {
	if !s.hasAppDelay() {
		return nil
	}
	return []column{
		{name: "app_mean_ms", head: "app mean ms", withInterval: true},
		{name: "app_p50_ms", head: "p50 ms"},
		{name: "app_p99_ms", head: "p99 ms"},
		{name: "app_p999_ms", head: "p99.9 ms"},
		{name: "app_max_ms", head: "max ms"},
		{name: "worst_receiver_app_p999_ms", head: "worst p99.9 ms"},
		lostBeside(),
	}
}

// extraColumns are the plotted figures that the other tables lack, and those that only some configs give.
func (s *Summary) extraColumns() []column {
	names := slices.Clone(s.plan.Plot.GetY())
	for _, name := range s.metrics {
		isRare := strings.HasPrefix(name, "predicted_") || name == "cut_short_at_ms"
		isRareCount := name == "sender_parity" || name == "excused_deliveries"
		isPlotted := name == s.plan.Plot.GetX()
		if isPlotted || isRare && s.anyPoint(name, isKnown) || isRareCount && s.anyPoint(name, isPositive) {
			names = append(names, name)
		}
	}
	if s.anyPoint("unsent_packets", isPositive) {
		names = append(names, "throughput_kbps")
	}
	shown := slices.Concat(s.mainColumns(), s.appColumns())
	first := len(shown)
	for _, name := range names {
		isShown := slices.ContainsFunc(shown, func(c column) bool { return c.name == name })
		if !isShown && name != "app_lost" { // that is the lost of each table
			shown = append(shown, column{name: name, head: spoken(name), withInterval: name != "sender_parity"})
		}
	}
	return shown[first:]
}

// shownColumns are those of all the tables that compare the points.
func (s *Summary) shownColumns() []column {
	return slices.Concat(s.mainColumns(), s.appColumns(), s.extraColumns())
}

// withLosses sets what was lost beside some columns, if anything was.
func (s *Summary) withLosses(columns []column) []column {
	if !s.lostData() {
		return columns
	}
	return append(slices.Clone(columns), lostBeside())
}

// recoveryColumns leave out the causes of loss that never occurred.
func (s *Summary) recoveryColumns() []column {
	always := []string{"incomplete_packets", "throughput_kbps", "total_naks", "total_rdata", "repair_traffic_bytes"}
	var columns []column
	for _, name := range s.metrics {
		isRare := strings.HasPrefix(name, "lost_") || name == "queue_drops" || name == "unsent_packets" ||
			name == "sender_parity" || name == "excused_deliveries"
		occurred := isRare && s.anyPoint(name, isPositive)
		if occurred || slices.Contains(always, name) {
			withInterval := name == "incomplete_packets"
			columns = append(columns, column{name: name, head: spoken(name), withInterval: withInterval})
		}
	}
	return columns
}

func spoken(column string) string { return strings.ReplaceAll(column, "_", " ") }
