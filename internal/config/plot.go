package config

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
)

// This file reads and checks the keys under plot.

func formats(v value) ([]string, string, error) {
	if len(v.asList()) == 0 {
		return nil, "", badinput.Errorf("is empty; list some of %s", strings.Join(chart.Formats(), ", "))
	}
	return someOf(choice(chart.Formats()...)).read(v)
}

const (
	leastSideMm = 30
	mostSideMm  = 1000
)

// length reads a side of the figure, in mm.
func length(v value) (float64, string, error) {
	mmPer := map[string]float64{"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72}
	return measure(func(s string) (float64, error) {
		x, unit, ok := units.Split(s)
		if !ok || mmPer[unit] == 0 {
			return 0, badinput.Errorf("%s is not a length; write one in mm, cm, in or pt, such as 85mm",
				badinput.Quote(s))
		}
		mm := x * mmPer[unit]
		if mm < leastSideMm || mm > mostSideMm {
			return 0, outOfRange{}
		}
		return mm, nil
	}, "mm")(v)
}

// level reads the height of a reference line, in the unit of its kind.
func level(v value) (float64, string, error) {
	const most = 1e15
	return measure(func(s string) (float64, error) {
		y, _, ok := units.Quantity(s)
		if !ok || math.Abs(y) > most {
			return 0, badinput.Errorf("%s is no height for a line; write a number, or a time or rate such as 5s",
				badinput.Quote(s))
		}
		return y, nil
	}, "")(v)
}

// checkPlot drops what --set has taken out of the sweep, and refuses what never was in it.
func (c *Config) checkPlot() error {
	if err := c.checkPlotX(); err != nil {
		return err
	}
	if c.has("plot.panels") && !c.isSwept(c.textOf("plot.panels")) {
		if !slices.Contains(c.removed, c.textOf("plot.panels")) {
			return c.errorAt("plot.panels", "%s is not swept; name a key under sweep", c.textOf("plot.panels"))
		}
		c.remove("plot.panels")
	}
	if name, ok := lists.Find(plotNames(), c.has); ok && !c.has("plot.x") {
		return c.errorAt(name, "needs plot.x; set that to a swept key, a column or seq")
	}
	if c.isSwept(c.textOf("plot.x")) && !c.plotsAgainstColumn() && c.isLog("plot.x_scale") {
		if err := c.checkLogX(); err != nil {
			return err
		}
	}
	return c.checkLines()
}

func plotNames() []string {
	return slices.DeleteFunc(Names(), func(name string) bool { return !strings.HasPrefix(name, "plot.") })
}

func (c *Config) plotsAgainstColumn() bool { return column.Named(c.textOf("plot.x")).Name != "" }

// checkPlotX drops the whole figure if --set has left it no sweep points to compare.
func (c *Config) checkPlotX() error {
	x := c.textOf("plot.x")
	byColumn := c.plotsAgainstColumn()
	switch {
	case !c.has("plot.x"), x == record.BySeq, c.isSwept(x), byColumn && len(c.axes) > 0:
	case slices.Contains(c.removed, x), byColumn && len(c.removed) > 0:
		c.remove(plotNames()...)
	case byColumn:
		return c.errorAt("plot.x", "a plot against a column compares sweep points; add a sweep")
	default:
		return c.errorAt("plot.x", "%s is not swept; name a key under sweep, or a column of runs.csv", x)
	}
	return nil
}

func (c *Config) isLog(scale string) bool {
	return c.has(scale) && c.entries[scale].options[0].spelling == "log"
}

func (c *Config) checkLogX() error {
	plotted := c.textOf("plot.x")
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
func (c *Config) checkLines() error {
	if !c.has("plot.y_lines") {
		return nil
	}
	plotted := "mean_makespan_ms"
	if c.has("plot.y") && c.textOf("plot.x") != record.BySeq && len(c.valueOf("plot.y").asList()) > 0 {
		plotted = c.valueOf("plot.y").asList()[0].text
	}
	for _, line := range c.valueOf("plot.y_lines").asList() {
		y, unit, _ := units.Quantity(line.text)
		if unit != units.None && unit != column.Named(strings.ToLower(plotted)).Unit {
			return c.errorAt("plot.y_lines", "%s is not in the unit of %s, the first of plot.y; write a bare number",
				line.quoted(), plotted)
		}
		if y <= 0 && c.isLog("plot.y_scale") {
			return c.errorAt("plot.y_lines", "%s has no place on a log scale; write a number above 0", line.quoted())
		}
	}
	return nil
}
