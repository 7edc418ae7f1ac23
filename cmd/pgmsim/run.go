package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/csvtext"
	"pgmsim/pgm"
	"pgmsim/results"
)

type runFlags struct {
	name, out               string
	sets                    []string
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
	f.addFolderFlags(cmd)
	flags := cmd.Flags()
	jobsFlag(cmd, &f.jobs)
	parsedFlag(flags, &f.shard, "shard", "I/N", "", "do only the I-th of N parts of the runs, I from 0", parseShard)
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress, only results and warnings")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the config and list its runs as CSV, but write nothing")
	flags.BoolVar(&f.noExport, "no-export", false, "store the runs, and leave the CSV files and the report to pgmsim report")
	return cmd
}

func (f *runFlags) addFolderFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "output `folder` (default out/NAME)")
	setFlag(cmd.Flags(), &f.sets)
}

func jobsFlag(cmd *cobra.Command, jobs *int) {
	parsedFlag(cmd.Flags(), jobs, "jobs", "int", "", "how many simulations run at once (default: all cores)", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 || n > 4096 {
			return 0, errors.New("give a number from 1 to 4096, or 0 for all cores")
		}
		return n, nil
	})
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

// A part is an experiment that is checked and ready, with its folder.
type part struct {
	*experiments.Experiment
	campaign *experiments.Campaign
	dir      string
	bar      *progressBar
}

// prepare checks a whole suite before any of it writes.
func (f *runFlags) prepare(cmd *cobra.Command, config string) (parts []part, err error) {
	whole, err := experiments.Load(config, f.sets...)
	if err != nil {
		return nil, err
	}
	f.out = cmp.Or(f.out, whole.Folder(), filepath.Join("out", whole.FolderName()))
	for _, e := range whole.Parts() {
		parts = append(parts, part{Experiment: e, dir: filepath.Join(f.out, e.FolderName())})
	}
	if parts == nil {
		parts = []part{{Experiment: whole, dir: f.out}}
	}
	for i := range parts {
		p := &parts[i]
		p.bar = newProgressBar(cmd, p.FolderName(), f.quiet)
		p.campaign, err = p.Prepare(cmd.Context(), experiments.Options{
			Dir: p.dir, Workers: f.jobs, Shard: f.shard,
			Progress: func(done float64, total int) {
				if p.bar.isTerminal && total > 0 {
					p.bar.show(done/float64(total), fmt.Sprintf(" %d/%d runs", int(done+1e-6), total))
				}
			},
			Note: func(note string) {
				p.bar.clear()
				say(cmd, note)
			},
		})
		if err != nil {
			return nil, err
		}
	}
	if f.name = whole.FolderName(); f.dryRun {
		return parts, nil
	}
	// A suite's config names its parts' folders, so they come first, all of them.
	for _, p := range parts[:len(whole.Parts())] {
		if err := p.campaign.SetUp(cmd.Context()); err != nil {
			return nil, err
		}
	}
	return parts, whole.SetUpSuite(f.out)
}

func (f *runFlags) run(cmd *cobra.Command, config string) error {
	parts, err := f.prepare(cmd, config)
	for i := 0; err == nil && i < len(parts); i++ {
		if i > 0 {
			fmt.Fprintln(cmd.OutOrStdout())
		}
		if f.dryRun {
			err = f.list(cmd, parts[i])
		} else {
			err = f.runPart(cmd, parts[i])
		}
	}
	return err
}

func (p part) simulate(ctx context.Context) (experiments.Outcome, error) {
	if p.campaign.Len() > 8 {
		defer collectLessOften()()
	}
	p.bar.restart()
	defer p.bar.clear()
	return p.campaign.Run(ctx)
}

func (f *runFlags) runPart(cmd *cobra.Command, p part) error {
	outcome, err := p.simulate(cmd.Context())
	status := fmt.Sprintf("runs in %s: %d done now, %d kept from before", p.dir, outcome.Ran, outcome.Kept)
	if err == nil && !f.noExport {
		var summary *results.Summary
		if summary, err = results.Build(cmd.Context(), p.dir); err == nil {
			fmt.Fprint(cmd.OutOrStdout(), summary)
		}
		if err == nil && len(summary.Missing) > 0 {
			status += fmt.Sprintf("; %d are still missing, which pgmsim report names", len(summary.Missing))
		}
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %d finished runs are kept in %s, and the same command goes on from there", outcome.Ran+outcome.Kept, p.dir)
	}
	if err == nil && !f.quiet {
		say(cmd, status)
	}
	return err
}

func (f *runFlags) list(cmd *cobra.Command, p part) error {
	pending, out := map[string]bool{}, bufio.NewWriter(cmd.OutOrStdout())
	for run := range p.campaign.Pending() {
		pending[run.ID] = true
	}
	fmt.Fprint(out, csvtext.Row(slices.Concat([]string{"run_id"}, p.SweptKeys(), []string{"repetition", "state"})...))
	for run := range p.Runs(f.shard) {
		state := "done"
		if pending[run.ID] {
			state = "missing"
		}
		fmt.Fprint(out, csvtext.Row(slices.Concat([]string{run.ID}, run.Values, []string{strconv.Itoa(run.Repetition), state})...))
	}
	return out.Flush()
}

// loadRun returns one run of a config, with its servers placed. An empty id means the first.
func loadRun(cmd *cobra.Command, config string, sets []string, id string) (s pgm.Scenario, err error) {
	e, err := experiments.Load(config, sets...)
	if err != nil {
		return s, err
	}
	if s, err = e.Scenario(cmd.Context(), id); err != nil || id != "" {
		return s, err
	}
	var runs []experiments.Run
	for run := range e.Runs(experiments.Shard{}) {
		if runs = append(runs, run); len(runs) == 2 {
			say(cmd, fmt.Sprintf("of several runs this is the first, %s; run --dry-run lists them all", runs[0].ID))
			break
		}
	}
	return s, nil
}
