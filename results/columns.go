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

// mainColumns are the figures that any point has, and then the plotted ones.
func (s *Summary) mainColumns() []column {
	columns := []column{
		{name: "model_makespan_ms", head: "model ms"},
		{name: "floor_ms", head: "floor ms"},
	}
	if s.simulated() {
		columns = []column{
			{name: "model_makespan_ms", head: "model ms"},
			{name: "worst_receiver_mean_ms", head: "measured ms"},
			{name: "measured_over_model", head: "ratio"},
			{name: "mean_makespan_ms", head: "mean ms", withInterval: true},
			{name: "median_makespan_ms", head: "median ms"},
			{name: "p99_makespan_ms", head: "p99 ms"},
			{name: "incomplete_packets", head: "incomplete"},
			{name: "sender_naks", head: "sender NAKs"},
		}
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
			columns = append(columns, column{name: name, head: spoken(name), withInterval: true})
		}
	}
	return columns
}

// recoveryColumns leave out the causes of loss that never occurred.
func (s *Summary) recoveryColumns() []column {
	always := []string{"incomplete_packets", "throughput_kbps", "total_naks", "total_rdata", "repair_traffic_bytes"}
	var columns []column
	for _, name := range s.columns {
		isRare := quantity(name) == "deliveries" || name == "queue_drops" || name == "unsent_packets"
		occurred := isRare && s.anyPoint(name, isPositive)
		if occurred || slices.Contains(always, name) {
			withInterval := name == "incomplete_packets"
			columns = append(columns, column{name: name, head: spoken(name), withInterval: withInterval})
		}
	}
	return columns
}

func spoken(column string) string { return strings.ReplaceAll(column, "_", " ") }

// quantity groups the columns that can share an axis.
func quantity(column string) string {
	switch {
	case strings.HasSuffix(column, "_ms"):
		return "ms"
	case strings.HasPrefix(column, "lost_"):
		return "deliveries"
	case strings.HasSuffix(column, "servers"):
		return "servers"
	}
	return column
}
