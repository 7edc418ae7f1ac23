package config

import (
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
	"pgmsim/internal/record"
	"pgmsim/internal/record/derived"
)

// Plot describes the experiment's own figure. There is none without X. What is empty or 0 takes its default.
type Plot struct {
	X      string
	Y      []string
	Panels string

	Formats           []string
	Title             string
	XLabel, YLabel    string
	XScale, YScale    string
	YAxis             string
	YLines            []float64 // in the unit of the first of Y
	WidthMm, HeightMm float64
	Names             map[string]string // for swept values and columns
	HidesFootnote     bool
}

func plotKeys() []key {
	scale := choice("linear", "log")
	keys := []key{
		newKey("plot.x", "", anyText, func(s *Settings) *string { return &s.Plot.X }),
		newKey("plot.y", "", many(column), func(s *Settings) *[]string { return &s.Plot.Y }),
		newKey("plot.panels", "", anyText, func(s *Settings) *string { return &s.Plot.Panels }),
		newKey("plot.formats", "", formats,
			func(s *Settings) *[]string { return &s.Plot.Formats }).offering(chart.Formats()),
		newKey("plot.title", "", anyText, func(s *Settings) *string { return &s.Plot.Title }),
		newKey("plot.x_label", "", anyText, func(s *Settings) *string { return &s.Plot.XLabel }),
		newKey("plot.y_label", "", anyText, func(s *Settings) *string { return &s.Plot.YLabel }),
		menuKey("plot.x_scale", "", scale, func(s *Settings) *string { return &s.Plot.XScale }),
		menuKey("plot.y_scale", "", scale, func(s *Settings) *string { return &s.Plot.YScale }),
		menuKey("plot.y_axis", "", choice("shared", "free"), func(s *Settings) *string { return &s.Plot.YAxis }),
		newKey("plot.y_lines", "", many(level), func(s *Settings) *[]float64 { return &s.Plot.YLines }),
		newKey("plot.width", "", length, func(s *Settings) *float64 { return &s.Plot.WidthMm }),
		newKey("plot.height", "", length, func(s *Settings) *float64 { return &s.Plot.HeightMm }),
		newKey(namesKey, "", seriesNames, func(s *Settings) *map[string]string { return &s.Plot.Names }),
		menuKey("plot.footnote", "", negated(trueOrFalse()), func(s *Settings) *bool { return &s.Plot.HidesFootnote }),
	}
	for i := range keys {
		keys[i] = keys[i].inert()
	}
	return keys
}

// column lists the columns only when it is called, which spares most runs the reflection.
func column(v value) (string, string, error) {
	return choice(columns()...).read(v)
}

func columns() []string { return slices.Concat(record.Columns(), derived.Columns()) }

func formats(v value) ([]string, string, error) {
	if len(v.asList()) == 0 {
		return nil, "", badinput.Errorf("is empty; list some of %s", strings.Join(chart.Formats(), ", "))
	}
	return someOf(choice(chart.Formats()...)).read(v)
}

// length reads a side of the figure, in mm.
func length(v value) (float64, string, error) {
	const leastMm, mostMm = 30, 1000
	mmPer := map[string]float64{"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72}
	return measure(func(s string) (float64, error) {
		x, unit, ok := units.Split(s)
		if !ok || mmPer[unit] == 0 {
			return 0, badinput.Errorf("%s is not a length; write one in mm, cm, in or pt, such as 85mm",
				badinput.Quote(s))
		}
		mm := x * mmPer[unit]
		if mm < leastMm || mm > mostMm {
			return 0, badinput.Errorf("%s is outside the limits; write %dmm to %dmm",
				badinput.Quote(s), leastMm, mostMm)
		}
		return mm, nil
	}, "mm")(v)
}

func level(v value) (float64, string, error) {
	return measure(func(s string) (float64, error) {
		y, _, err := parseLevel(s)
		return y, err
	}, "")(v)
}

// parseLevel reads a reference line, and gives the ending of the columns that have its unit. A bare number suits all.
func parseLevel(s string) (y float64, ending string, err error) {
	const (
		bitsPerKbit = 1e3
		most        = 1e15
	)
	y, unit, ok := units.Split(s)
	msPer, isTime := units.MsPer(unit)
	bpsPer, isRate := units.BpsPer(unit)
	switch {
	case !ok || y > most || y < -most:
	case unit == "":
		return y, "", nil
	case unit == "%":
		return y, "_pct", nil
	case isTime:
		return units.Scale(y, msPer), "_ms", nil
	case isRate:
		return units.Scale(y, bpsPer) / bitsPerKbit, "_kbps", nil
	}
	return 0, "", badinput.Errorf("%s is no height for a line; write a number, or a time or rate such as 5s",
		badinput.Quote(s))
}

// checkPlot drops what --set has taken out of the sweep, and refuses what never was in it.
func (c *Config) checkPlot() error {
	var dependents []string
	for _, name := range Names() {
		if strings.HasPrefix(name, "plot.") && name != "plot.x" {
			dependents = append(dependents, name)
		}
	}
	bySeq := c.has("plot.x") && c.valueOf("plot.x").text == record.BySeq
	byColumn := !bySeq && c.plotsAgainstColumn()
	var err error
	switch {
	case byColumn:
		err = c.checkHasSweep(dependents)
	case !bySeq:
		err = c.checkPlotted("plot.x", dependents...)
	}
	if err != nil {
		return err
	}
	if err := c.checkPlotted("plot.panels"); err != nil {
		return err
	}
	for _, name := range dependents {
		if c.has(name) && !c.has("plot.x") {
			return c.errorAt(name, "needs plot.x; set that to a swept key, a column or seq")
		}
	}
	if !bySeq && !byColumn && c.isLog("plot.x_scale") {
		if err := c.checkLogX(); err != nil {
			return err
		}
	}
	return c.checkLines(bySeq)
}

// plotsAgainstColumn goes by the dot that most keys have and no column has, so that few runs list the columns.
func (c *Config) plotsAgainstColumn() bool {
	if !c.has("plot.x") || strings.Contains(c.valueOf("plot.x").text, ".") {
		return false
	}
	return slices.Contains(slices.Concat(record.Columns(), derived.Columns()), c.valueOf("plot.x").text)
}

// checkHasSweep sees that a plot against a column has sweep points to compare.
func (c *Config) checkHasSweep(dependents []string) error {
	switch {
	case len(c.axes) > 0:
	case len(c.removed) == 0:
		return c.errorAt("plot.x", "a plot against a column compares sweep points; add a sweep")
	default:
		c.remove("plot.x")
		for _, dependent := range dependents {
			c.remove(dependent)
		}
	}
	return nil
}

func (c *Config) isLog(scale string) bool {
	return c.has(scale) && strings.EqualFold(strings.TrimSpace(c.valueOf(scale).text), "log")
}

func (c *Config) checkLogX() error {
	plotted := c.valueOf("plot.x").text
	for _, o := range c.entries[plotted].options {
		x, unit, ok := units.Split(o.value.text)
		if !ok || x <= 0 || strings.Contains(unit, "..") {
			return c.errorAt("plot.x_scale", "log needs numbers above 0, and %s is swept over %s; write linear",
				plotted, o.value.quoted())
		}
	}
	return nil
}

// checkLines refuses a line that the first panel could not show.
func (c *Config) checkLines(bySeq bool) error {
	if !c.has("plot.y_lines") {
		return nil
	}
	plotted := "makespan_ms"
	if c.has("plot.y") && !bySeq && len(c.valueOf("plot.y").asList()) > 0 {
		plotted = c.valueOf("plot.y").asList()[0].text
	}
	for _, line := range c.valueOf("plot.y_lines").asList() {
		y, ending, _ := parseLevel(strings.TrimSpace(line.text))
		if !strings.HasSuffix(plotted, ending) {
			return c.errorAt("plot.y_lines", "%s is not in the unit of %s, the first of plot.y; write a bare number",
				line.quoted(), plotted)
		}
		if y <= 0 && c.isLog("plot.y_scale") {
			return c.errorAt("plot.y_lines", "%s has no place on a log scale; write a number above 0", line.quoted())
		}
	}
	return nil
}

// checkPlotted looks at a key whose value is a swept key. If it has to go, its dependents go too.
func (c *Config) checkPlotted(name string, dependents ...string) error {
	if !c.has(name) {
		return nil
	}
	plotted := c.valueOf(name).text
	if slices.Contains(c.axes, plotted) {
		return nil
	}
	if !slices.Contains(c.removed, plotted) && name == "plot.x" {
		return c.errorAt(name, "%s is not swept; name a key under sweep, or a column of runs.csv", plotted)
	}
	if !slices.Contains(c.removed, plotted) {
		return c.errorAt(name, "%s is not swept; name a key under sweep", plotted)
	}
	c.remove(name)
	for _, dependent := range dependents {
		c.remove(dependent)
	}
	return nil
}
