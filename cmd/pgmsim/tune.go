package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/tune"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/table"
	"pgmsim/internal/base/units"
)

type tuneFlags struct {
	configFlags
	goals    []string
	minimize string
	format   string
	out      string
	jobs     int
	quiet    bool
}

func tuneCommand() *cobra.Command {
	var f tuneFlags
	cmd := &cobra.Command{
		Use:   "tune CONFIG",
		Short: "Find the cheapest settings that meet some goals",
		Long: `Find the cheapest point of a config's sweep that meets the goals, or else the nearest.
The points are raced, and the answer is confirmed on fresh seeds and written as a config.`,
		Example: `  pgmsim tune feed --goal 'app_p999_ms<=150' --goal app_lost=0 --minimize protocol.window
  pgmsim tune search --set 'sweep={placement.servers: 1..20}' --goal 'mean_makespan_ms<=230' --minimize servers`,
		Args: needs("CONFIG"), ValidArgsFunction: completeConfig,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.goals, "goal", nil,
		"a `bound` on a column of runs.csv, with <=, <, >=, > or =; may be repeated")
	flags.StringVar(&f.minimize, "minimize", "", "the cost: a `column` of runs.csv, or a swept key")
	offerColumns(cmd, "goal", "minimize")
	choiceFlag(cmd, &f.format, "format", "table", "output", "table", "json")
	flags.StringVar(&f.out, "out", "", "a new `folder` for the answer's config (default out/NAME-tuned)")
	f.addFlags(flags)
	jobsFlag(cmd, &f.jobs)
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress, only results and warnings")
	return cmd
}

func (f *tuneFlags) check() error {
	switch {
	case len(f.goals) == 0:
		return badinput.Errorf("--goal is missing; give one such as --goal 'app_p999_ms<=150'")
	case f.minimize == "":
		return badinput.Errorf("--minimize is missing; name a column such as carried_bytes, or a swept key")
	}
	return tune.CheckFolder(f.out)
}

func (f *tuneFlags) run(cmd *cobra.Command, config string) error {
	if err := f.check(); err != nil {
		return err
	}
	a, err := f.find(cmd, config)
	if err != nil {
		return err
	}
	// The answer is printed even if it cannot be written.
	err = a.Write(cmd.Context(), f.out)
	if f.format == "json" {
		printJSON(cmd.OutOrStdout(), a)
	} else {
		printTuned(cmd.OutOrStdout(), a)
	}
	return err
}

func (f *tuneFlags) find(cmd *cobra.Command, config string) (*tune.Answer, error) {
	e, err := f.config(config).Load()
	if err != nil {
		return nil, err
	}
	restore := tuneCollector(batchGrowthPct)
	defer restore()
	bar := newProgressBar(cmd, "", f.quiet)
	defer bar.clear()
	progress := func(step string, share float64) {
		if step != bar.label {
			bar.restart(step)
		}
		bar.show(share, "")
	}
	return tune.Run(cmd.Context(), e, tune.Request{
		Goals:    f.goals,
		Minimize: f.minimize,
		Workers:  f.jobs,
		Progress: progress,
		Note:     bar.say,
	})
}

func printTuned(w io.Writer, a *tune.Answer) {
	if a.Met {
		fmt.Fprintf(w, "Of %d points, this one meets the goals with the least %s:\n\n", a.Points, a.Minimized.Column)
	} else {
		fmt.Fprintf(w, "None of %d points was found to meet the goals. This one is nearest:\n\n", a.Points)
	}
	settings := lists.Map(a.Keys, func(key string) [2]string { return [2]string{key, a.Settings[key]} })
	printFacts(w, "  ", settings...)
	printTunedFigures(w, a)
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
		"and it happens at most %s times an hour. A longer traffic.duration tightens that.\n",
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
