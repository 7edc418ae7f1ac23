package main

import (
	"slices"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/tune"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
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
		Load: func(sets []string) (*experiments.Experiment, error) {
			wider := f.config(config)
			wider.Sets = slices.Concat(wider.Sets, sets)
			return wider.Load()
		},
		Workers:  f.jobs,
		Progress: progress,
		Note:     bar.say,
	})
}
