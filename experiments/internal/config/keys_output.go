package config

import (
	"slices"

	"pgmsim/internal/record"
)

// Output says which of the larger outputs to write.
type Output struct {
	Packets    bool
	Receivers  bool
	Deliveries bool
	Report     bool
}

// Plot describes the experiment's own figure. There is none without X.
type Plot struct {
	X      string
	Y      []string
	Panels string
}

func outputKeys() []key {
	return []key{
		newKey("output.packets", "true", boolean, func(s *Settings) *bool { return &s.Output.Packets }).inert(),
		newKey("output.receivers", "true", boolean, func(s *Settings) *bool { return &s.Output.Receivers }).inert(),
		newKey("output.deliveries", "false", boolean, func(s *Settings) *bool { return &s.Output.Deliveries }).inert(),
		newKey("output.report", "true", boolean, func(s *Settings) *bool { return &s.Output.Report }).inert(),
	}
}

func plotKeys() []key {
	return []key{
		newKey("plot.x", "", anyText, func(s *Settings) *string { return &s.Plot.X }).inert(),
		newKey("plot.y", "", many(column), func(s *Settings) *[]string { return &s.Plot.Y }).inert(),
		newKey("plot.panels", "", anyText, func(s *Settings) *string { return &s.Plot.Panels }).inert(),
	}
}

// column lists the columns only when it is called, which spares most runs the reflection.
func column(v value) (string, string, error) { return choice(record.Columns()...)(v) }

// checkPlot drops what --set has taken out of the sweep, and refuses what never was in it.
func (c *Config) checkPlot() error {
	bySeq := c.has("plot.x") && c.valueOf("plot.x").text == record.BySeq
	if !bySeq {
		if err := c.checkPlotted("plot.x", "plot.y", "plot.panels"); err != nil {
			return err
		}
	}
	if err := c.checkPlotted("plot.panels"); err != nil {
		return err
	}
	for _, name := range []string{"plot.y", "plot.panels"} {
		if c.has(name) && !c.has("plot.x") {
			return c.errorAt(name, "needs plot.x; set that to a swept key, or to seq")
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
	if !slices.Contains(c.removed, plotted) {
		return c.errorAt(name, "%s is not swept; name a key under sweep", plotted)
	}
	c.remove(name)
	for _, dependent := range dependents {
		c.remove(dependent)
	}
	return nil
}
