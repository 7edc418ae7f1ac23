package config

import (
	"fmt"

	"pgmsim/internal/chart"
	"pgmsim/internal/column"
)

func plotKeys() []Key {
	scale := choice("linear", "log")
	columns := someOf(choice(column.Names(column.All())...))
	columns.noun = "a list of columns"
	aLength := written(fmt.Sprintf("a length from %dmm to %dmm", leastSideMm, mostSideMm), length)
	return []Key{
		{Name: "plot.x",
			Help: "without it there is no figure. seq gives the makespan of each packet. Numbers give lines, and " +
				"other values give bars",
			value: written("a swept key, a column, or seq", anyText).
				in(func(s *Settings) *string { return &s.Plot.X })},
		{Name: "plot.y", Otherwise: "the makespan", Help: "columns of one quantity, such as times, share a panel",
			value: columns.in(func(s *Settings) *[]string { return &s.Plot.Y })},
		{Name: "plot.panels", Help: "gets a panel for each value. The other swept keys make the series",
			value: written("a swept key", anyText).in(func(s *Settings) *string { return &s.Plot.Panels })},
		{Name: "plot.formats", Otherwise: "svg and png", Help: "a list of the files to write",
			value: syntax[[]string]{read: formats, words: chart.Formats()}.
				in(func(s *Settings) *[]string { return &s.Plot.Formats })},
		{Name: "plot.title", Help: "a line above the figure",
			value: aText().in(func(s *Settings) *string { return &s.Plot.Title })},
		{Name: "plot.x_label", Otherwise: "in words, with the unit", Help: "of the x axis",
			value: aText().in(func(s *Settings) *string { return &s.Plot.XLabel })},
		{Name: "plot.y_label", Otherwise: "likewise", Help: "of the y axis",
			value: aText().in(func(s *Settings) *string { return &s.Plot.YLabel })},
		{Name: "plot.x_scale", Otherwise: "log for a few values that span a factor of 100", Help: "of the x axis",
			value: scale.in(func(s *Settings) *string { return &s.Plot.XScale })},
		{Name: "plot.y_scale", Otherwise: "log against seq", Help: "of the y axis",
			value: scale.in(func(s *Settings) *string { return &s.Plot.YScale })},
		{Name: "plot.y_axis", Otherwise: "shared", Help: "one range for all panels of a quantity, or one for each",
			value: choice("shared", "free").in(func(s *Settings) *string { return &s.Plot.YAxis })},
		{Name: "plot.y_lines",
			Help:  "heights of dashed reference lines, such as [5s]. A bare number is in the unit of the axis",
			value: written("a list", many(level)).in(func(s *Settings) *[]float64 { return &s.Plot.YLines })},
		{Name: "plot.width", Otherwise: "254mm", Help: "of the figure",
			value: aLength.in(func(s *Settings) *float64 { return &s.Plot.WidthMm })},
		{Name: "plot.height", Otherwise: "what the panels need", Help: "of the figure",
			value: aLength.in(func(s *Settings) *float64 { return &s.Plot.HeightMm })},
		{Name: namesKey, Help: "other names for swept values and for columns, in legends, ticks and titles",
			value: written("such as {longpath: HLongPath}", seriesNames).
				in(func(s *Settings) *map[string]string { return &s.Plot.Names })},
		{Name: "plot.footnote", Otherwise: "true",
			Help: "false drops the note below the figure, for a caption of your own. What was lost stays at the " +
				"marks",
			value: meaning(aSwitch(), func(on bool) bool { return !on }).
				in(func(s *Settings) *bool { return &s.Plot.HidesFootnote })},
	}
}
