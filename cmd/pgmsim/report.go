package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"pgmsim/internal/tasks/study"
	"pgmsim/results"
)

func reportCommand() *cobra.Command {
	var others []string
	var requireAll bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild an output folder's CSV files and report, and name the missing runs",
		Example: `  pgmsim report out/table4
  pgmsim report out/shard0 --merge out/shard1 --merge out/shard2`,
		Args: needs("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			missing := 0
			for _, sub := range study.Subfolders(args[0]) {
				dir := filepath.Join(args[0], sub)
				for _, other := range others {
					copied, err := results.Merge(cmd.Context(), dir, filepath.Join(other, sub))
					if err != nil {
						return err
					}
					say(cmd, fmt.Sprintf("took %d runs from %s", copied, filepath.Join(other, sub)))
				}
				summary, err := results.Build(cmd.Context(), dir)
				if err != nil {
					return err
				}
				printReport(cmd, dir, summary)
				missing += len(summary.Missing)
			}
			if requireAll && missing > 0 {
				return errors.New("the outputs are built, but lack the missing runs")
			}
			return nil
		},
	}
	cmd.Flags().StringArrayVar(&others, "merge", nil, "first copy in the runs of another `folder`; may be repeated")
	cmd.Flags().BoolVar(&requireAll, "require-all", false, "exit with 1 if a run is missing")
	return cmd
}

func printReport(cmd *cobra.Command, dir string, summary *results.Summary) {
	fmt.Fprint(cmd.OutOrStdout(), summary)
	for _, run := range summary.Missing {
		say(cmd, "missing run "+run.String())
	}
	if len(summary.Missing) > 0 {
		say(cmd, fmt.Sprintf("%d runs are missing and %d finished; to do the rest: pgmsim run %s",
			len(summary.Missing), summary.Finished, filepath.Clean(dir)+string(filepath.Separator)))
	}
}
