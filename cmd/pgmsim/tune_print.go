package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"pgmsim/cmd/pgmsim/internal/tune"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
)

func printTuned(w io.Writer, a *tune.Answer) {
	if a.Met {
		fmt.Fprintf(w, "Of %d points, this one meets the goals with the least %s:\n\n", a.Points, a.Minimized.Column)
	} else {
		fmt.Fprintf(w, "None of %d points was found to meet the goals. This one is nearest:\n\n", a.Points)
	}
	settings := lists.Map(a.Keys, func(key string) [2]string { return [2]string{key, a.Settings[key]} })
	printFacts(w, "  ", settings...)
	printTunedServers(w, a)
	printTunedFigures(w, a)
	printForecast(w, a)
	for _, warning := range a.Warnings {
		printParagraph(w, warning)
	}
	for _, obstacle := range a.Obstacles {
		fmt.Fprintf(w, "\n%s", prose.OneLine(obstacle))
	}
	for _, verdict := range a.Verdicts {
		fmt.Fprintf(w, "\nVerdict: %s", prose.OneLine(verdict))
	}
	if len(a.Verdicts) > 0 {
		fmt.Fprint(w, "\nTo have cures tried, run the config that is named below.")
	}
	if len(a.Obstacles)+len(a.Verdicts) > 0 {
		fmt.Fprintln(w)
	}
	if a.Sockets != nil {
		fmt.Fprintf(w, "\nAs options of %s:\n", a.Sockets.Library)
		for line := range strings.Lines(a.Sockets.String()) {
			fmt.Fprint(w, "  ", line)
		}
	}
	printTunedWork(w, a)
}

func printTunedServers(w io.Writer, a *tune.Answer) {
	const mostNamed = 50
	if len(a.Servers) < 2 {
		return
	}
	others := a.Servers[1:]
	named := others[:min(len(others), mostNamed)]
	names := lists.Map(named, func(s tune.Server) string { return withLabel(s.ID, s.Label) })
	if len(others) > mostNamed {
		names = append(names, fmt.Sprint("and ", len(others)-mostNamed, " more"))
	}
	text := "Besides the sender, the servers go to: " + strings.Join(names, ", ") + "."
	if a.ServersVary {
		text += " That is in the first repetition, as each has its own. topology.seed gives all one network."
	}
	printParagraph(w, text)
	if !a.ServersVary {
		printParagraph(w, "A method places anew when the config changes. To keep these, list them as placement.nodes.")
	}
}

func printTunedFigures(w io.Writer, a *tune.Answer) {
	seeds := "the config's own seeds"
	if a.FreshSeeds {
		seeds = "fresh seeds"
	}
	fmt.Fprintf(w, "\nMeans over full runs on %s (%d), with 95%% intervals:\n\n", seeds, a.Runs)
	figures := table.Table{Columns: heads(3, "", "", "")}
	var shown []tune.Figure
	for _, g := range a.Goals {
		figures.Add(table.Texts("  "+g.Goal, g.Text, goalState(g))...)
		shown = append(shown, g.Figure)
	}
	figures.Add(table.Texts("  "+a.Minimized.Column, a.Minimized.Text, "the cost")...)
	shown = append(shown, a.Minimized)
	isLost := func(f tune.Figure) bool { return f.Column == a.Lost.Column }
	if a.Lost != nil && !slices.ContainsFunc(shown, isLost) {
		figures.Add(table.Texts("  "+a.Lost.Column, a.Lost.Text, "no goal")...)
		shown = append(shown, *a.Lost)
	}
	fmt.Fprint(w, figures.Text(table.AnyWidth))
	if unseen, ok := lists.Find(shown, func(f tune.Figure) bool { return f.Bound != nil }); ok {
		printBound(w, unseen.Bound)
	}
}

func printParagraph(w io.Writer, text string) {
	const width = 100
	fmt.Fprintf(w, "\n%s\n", strings.Join(prose.Wrap(prose.OneLine(text), width), "\n"))
}

func printForecast(w io.Writer, a *tune.Answer) {
	switch {
	case a.Forecast == nil:
		return
	case a.Forecast.LostPerYear == nil:
		printParagraph(w, "There is no predicted time between losses, because "+a.Forecast.WhyNone+
			". The cheapest point that lost nothing in these runs stands at an edge, so leave room.")
		return
	}
	text := "By a cautious prediction, " + tellForecast(a.Forecast) + "."
	switch {
	case !a.Met || !a.Forecast.IsEdge():
		printParagraph(w, text)
	case a.Safer == nil:
		printParagraph(w, text+" So do not deploy it as it stands. No point of the sweep, and no larger window, "+
			"was found to meet the goals and lose less than once a year.")
	default:
		printParagraph(w, text+" So do not deploy it as it stands. The next that loses less than once a year has:")
		fmt.Fprintln(w)
		printFacts(w, "  ", a.Changes()...)
		printParagraph(w, "That meets the goals on fresh seeds too, and "+tellForecast(a.Safer.Forecast)+".")
	}
}

func tellForecast(f *tune.Forecast) string {
	if *f.LostPerYear == 0 {
		return "it loses nothing (predicted_lost_per_year is 0)"
	}
	verb := "is"
	if f.IsEdge() {
		verb = "may be as short as"
	}
	return fmt.Sprintf("its time between losses %s %s (predicted_lost_per_year is %s)",
		verb, units.TimeBetween(*f.LostPerYear), tune.Spell(*f.LostPerYear))
}

func goalState(g tune.Goal) string {
	state := "missed"
	if g.Met {
		state = "met"
	}
	if g.WithinNoise {
		state += ", within noise"
	}
	return state
}

func printBound(w io.Writer, b *tune.Bound) {
	fmt.Fprintf(w, "\nNone seen in %s s is a bound, not zero: "+
		"with 95%% confidence, at most %.0f%% of such runs have any,\n"+
		"and it happens at most %s times an hour. More or longer runs tighten that.\n",
		tune.Spell(b.SimulatedS), b.MostRunsPct, tune.Spell(b.MostPerHour))
}

func printTunedWork(w io.Writer, a *tune.Answer) {
	fmt.Fprintln(w)
	if a.Unconfirmed > 0 {
		fmt.Fprintf(w, "Points that won the race, but failed on fresh seeds: %d.\n", a.Unconfirmed)
	}
	if a.SweepPackets > 0 {
		fmt.Fprintf(w, "It simulated %d packets, about %.1f%% of what the full sweep would.\n",
			a.SimulatedPackets, units.PercentInOne*float64(a.SimulatedPackets)/float64(a.SweepPackets))
	}
	if a.Config != "" {
		fmt.Fprintf(w, "The config is %s.\n", prose.OneLine(a.Config))
	}
}
