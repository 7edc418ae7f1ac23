package experiments

import (
	"pgmsim/internal/config"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// planPlot returns nil if the config asks for no plot.
func planPlot(p *config.Point) *pb.Plot {
	if p.Plot.X == "" {
		return nil
	}
	plot := &pb.Plot{
		X:        p.Plot.X,
		Y:        p.Plot.Y,
		Panels:   p.Plot.Panels,
		Formats:  p.Plot.Formats,
		Title:    p.Plot.Title,
		XLabel:   p.Plot.XLabel,
		YLabel:   p.Plot.YLabel,
		XScale:   p.Plot.XScale,
		YScale:   p.Plot.YScale,
		YAxis:    p.Plot.YAxis,
		YLines:   p.Plot.YLines,
		WidthMm:  p.Plot.WidthMm,
		HeightMm: p.Plot.HeightMm,

		HidesFootnote: p.Plot.HidesFootnote,
	}
	for _, name := range namesOf(p.Plot.Names) {
		plot.Names = append(plot.Names, &pb.Parameter{Key: name, Value: p.Plot.Names[name]})
	}
	if len(plot.Y) > 0 || plot.X == record.BySeq {
		return plot
	}
	plot.Y = []string{"model_makespan_ms"}
	if p.Simulate {
		plot.Y = []string{"mean_makespan_ms"}
	}
	return plot
}
