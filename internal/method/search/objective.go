package search

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
)

// The objectives that a search has besides the prediction's. They are in ms.
const (
	AppMean  predict.Objective = "app_mean"
	AppP99   predict.Objective = "app_p99"
	AppP999  predict.Objective = "app_p999"
	Finished predict.Objective = "finished"
)

// Objectives lists their names.
func Objectives() []string {
	return []string{
		string(predict.MeanMakespan), string(predict.P99Makespan), string(predict.RepairTraffic),
		string(AppMean), string(AppP99), string(AppP999), string(Finished),
	}
}

// NeedsSimulation is true for the objectives that the prediction lacks.
func NeedsSimulation(o predict.Objective) bool {
	return slices.Contains([]predict.Objective{AppMean, AppP99, AppP999, Finished}, o)
}

func checkObjective(o predict.Objective) error {
	if o != "" && !slices.Contains(Objectives(), string(o)) {
		return badinput.Errorf("unknown objective %s; use one of %s",
			badinput.Quote(string(o)), strings.Join(Objectives(), ", "))
	}
	return nil
}

// leastPackets is the shortest trial that says something of the objective.
func leastPackets(o predict.Objective) int {
	const forAMean, forATail = 250, 1000
	if o == predict.P99Makespan || o == AppP99 || o == AppP999 {
		return forATail
	}
	return forAMean
}

// valueOf takes a trial, which may have only the start of the search's traffic.
func (s *searcher) valueOf(trial pgm.Scenario, r *pgm.Result) float64 {
	if s.Objective == Finished {
		return finishedMs(s.Scenario, trial.Traffic, r)
	}
	return ValueOf(s.Objective, trial, r)
}

// ValueOf makes an incomplete packet cost more than any complete one could: the
// length of the whole run, or a thousand copies on every link.
func ValueOf(o predict.Objective, s pgm.Scenario, r *pgm.Result) float64 {
	wholeRunMs := longestRunMs(s)
	switch o {
	case AppMean, AppP99, AppP999:
		return appValueMs(o, &r.App, wholeRunMs)
	}
	// A packet that was never sent is incomplete too.
	makespans := slices.Repeat([]float64{wholeRunMs}, len(r.Packets)+r.Unsent)
	incomplete := float64(r.Unsent)
	for i, p := range r.Packets {
		makespans[i] = p.Makespan.Ms()
		if p.Missing > 0 {
			makespans[i] = wholeRunMs
			incomplete++
		}
	}
	switch o {
	case predict.P99Makespan:
		slices.Sort(makespans)
		return stat.Quantile(0.99, stat.Empirical, makespans, nil)
	case predict.RepairTraffic:
		const penaltyCopies = 1000
		penalty := penaltyCopies * float64(s.Tree.Len()) * float64(s.Traffic.PacketBytes+packetsize.Header)
		return (float64(r.RecoveryBytes) + float64(incomplete*penalty)) / float64(len(makespans))
	}
	return stat.Mean(makespans, nil)
}

func longestRunMs(s pgm.Scenario) float64 { return (s.Traffic.Span() + s.DrainTime()).Ms() }

// appValueMs counts what was lost even where a percentile lies below it, so that losing data never pays.
func appValueMs(o predict.Objective, app *pgm.AppDelay, wholeRunMs float64) float64 {
	lostShare := float64(app.Lost) / float64(app.Offered)
	ms := (1 - lostShare) * app.MeanMs
	switch o {
	case AppP99:
		ms = min(app.P99Ms, wholeRunMs)
	case AppP999:
		ms = min(app.P999Ms, wholeRunMs)
	}
	return ms + lostShare*wholeRunMs
}
