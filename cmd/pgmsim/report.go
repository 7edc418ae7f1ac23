package main

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/experiments"
	"pgmsim/internal/record"
	"pgmsim/results"
)

type reportFlags struct {
	others     []string
	requireAll bool
	summary    summaryFlags
}

func reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild an output folder's CSV files and report, and say which runs are missing",
		Example: `  pgmsim report out/table4
  pgmsim report out/shard0 --merge out/shard1 --merge out/shard2`,
		Args: needs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringArrayVar(&f.others, "merge", nil, "first copy in the runs of another `folder`; may be repeated")
	cmd.Flags().BoolVar(&f.requireAll, "require-all", false, "exit with 1 if a run is missing")
	f.summary.addFlags(cmd.Flags())
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, top string) error {
	missing := 0
	var lacks []string
	subfolders := study.Subfolders(top)
	for _, sub := range subfolders {
		dir := filepath.Join(top, sub)
		for _, other := range f.others {
			account, err := study.Merge(cmd.Context(), dir, filepath.Join(other, sub))
			if err != nil {
				return err
			}
			say(cmd, account)
		}
		summary, err := buildWithCures(cmd, dir)
		if err != nil {
			return err
		}
		f.summary.built = append(f.summary.built, study.Export{Dir: dir, Summary: summary})
		lacks = append(lacks, study.DescribeMissing(dir, summary)...)
		missing += len(summary.Missing)
	}
	if err := f.summary.print(cmd, top, subfolders[0] != "."); err != nil {
		return err
	}
	for _, line := range lacks {
		say(cmd, line)
	}
	if f.requireAll && missing > 0 {
		return errors.New("the outputs are built, but lack the missing runs")
	}
	return nil
}

// buildWithCures builds the outputs once more if the folder has new worst runs, as it may after a merge.
func buildWithCures(cmd *cobra.Command, dir string) (*results.Summary, error) {
	summary, err := results.Build(cmd.Context(), dir)
	if err != nil || summary.Untried == 0 {
		return summary, err
	}
	e, err := experiments.Load(filepath.Join(dir, record.ConfigFile))
	if err != nil {
		say(cmd, "no cure is tried, because the folder's config cannot be run here: "+err.Error())
		return summary, nil
	}
	if err := e.TryCures(cmd.Context(), experiments.Options{Dir: dir}); err != nil {
		return nil, err
	}
	return results.Build(cmd.Context(), dir)
}
