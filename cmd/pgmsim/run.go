package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/experiments"
	"pgmsim/results"
)

// studyFlags say which study to work on, for run and for slurm.
type studyFlags struct {
	configFlags
	out string
}

type runFlags struct {
	studyFlags
	summary                 summaryFlags
	jobs                    int
	shard                   experiments.Shard
	quiet, dryRun, noExport bool
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run an experiment, or what is missing of it",
		Long: `Run an experiment. CONFIG is a YAML file, the name of a shipped experiment, or an output folder.
Each finished run is kept, so running again in the same folder does only what is missing.`,
		Example: `  pgmsim run table4
  pgmsim run table4 --set repeat=100 --set traffic.rate=1Mbps --out out/faster
  pgmsim run study.yaml --set 'sweep.placement.servers=1..20' --dry-run
  pgmsim run study.yaml --shard 0/3`,
		Args: needs("CONFIG"), ValidArgsFunction: completeConfig,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.addFlags(cmd)
	flags := cmd.Flags()
	f.summary.addFlags(flags)
	jobsFlag(cmd, &f.jobs)
	parsedFlag(flags, &f.shard, "shard", "I/N", "", "do only the I-th of N parts of the runs, I from 0", parseShard)
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress, only results and warnings")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the config and list its runs as CSV, but write nothing")
	flags.BoolVar(&f.noExport, "no-export", false,
		"store the runs, and leave the CSV files and the report to pgmsim report")
	return cmd
}

func (f *studyFlags) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "output `folder` (default out/NAME)")
	f.configFlags.addFlags(cmd.Flags())
}

func parseShard(text string) (experiments.Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return experiments.Shard{}, errors.New("write I/N with I from 0 to N-1, such as 0/3")
	}
	return experiments.Shard{Index: index, Count: count}, nil
}

func (f *runFlags) run(cmd *cobra.Command, config string) error {
	s, err := study.Load(f.config(config), f.out)
	if err != nil {
		return err
	}
	bar := newProgressBar(cmd, s.Name, f.quiet)
	options := experiments.Options{Workers: f.jobs, Shard: f.shard, Progress: bar.showRuns, Note: bar.say}
	if err := s.Prepare(cmd.Context(), options); err != nil {
		return err
	}
	if !f.dryRun {
		if err := s.CheckAllowed(); err != nil {
			return err
		}
	}
	if s.IsSuite() && !f.dryRun {
		if err := s.SetUp(cmd.Context()); err != nil {
			return err
		}
	}
	for i, p := range s.Parts {
		if i > 0 && f.dryRun {
			fmt.Fprintln(cmd.OutOrStdout())
		}
		if f.dryRun {
			err = p.List(cmd.OutOrStdout(), f.shard)
		} else {
			err = f.runPart(cmd, p, bar)
		}
		if err != nil {
			return err
		}
	}
	return f.summary.print(cmd, s.Dir, s.IsSuite())
}

func (f *runFlags) runPart(cmd *cobra.Command, p *study.Part, bar *progressBar) error {
	outcome, err := simulate(cmd.Context(), p, bar)
	missing := 0
	if err == nil && !f.noExport {
		missing, err = f.export(cmd.Context(), p.Dir)
	}
	if err != nil || !f.quiet {
		say(cmd, study.OutdatedNote(p.Dir))
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %d finished runs are kept in %s, and the same command goes on from there",
			outcome.Ran+outcome.Kept, p.Dir)
	}
	if err != nil || f.quiet {
		return err
	}
	status := fmt.Sprintf("runs in %s: %d done now, %d kept from before", p.Dir, outcome.Ran, outcome.Kept)
	if missing > 0 {
		status += fmt.Sprintf("; %d are still missing, which pgmsim report describes", missing)
	}
	say(cmd, status)
	return nil
}

func simulate(ctx context.Context, p *study.Part, bar *progressBar) (experiments.Outcome, error) {
	const fewRuns = 8
	growthPct := usualGrowthPct
	if p.Campaign.Len() > fewRuns {
		growthPct = batchGrowthPct
	}
	restore := tuneCollector(growthPct)
	defer restore()
	bar.restart(p.Experiment.FolderName())
	defer bar.clear()
	return p.Campaign.Run(ctx)
}

// export builds a folder's outputs.
func (f *runFlags) export(ctx context.Context, dir string) (missing int, err error) {
	summary, err := results.Build(ctx, dir)
	if err != nil {
		return 0, err
	}
	f.summary.built = append(f.summary.built, study.Export{Dir: dir, Summary: summary})
	return len(summary.Missing), nil
}
