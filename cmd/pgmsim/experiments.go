package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/tasks/lookup"
)

func experimentsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "experiments [NAME]",
		Short: "List the shipped experiments, or print one's config",
		Example: `  pgmsim experiments
  pgmsim experiments table4 > mine.yaml`,
		Args: needs("[NAME]"), ValidArgsFunction: completeShipped,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				text, err := experiments.ShippedConfig(args[0])
				fmt.Fprintf(cmd.OutOrStdout(), "%s", text)
				return err
			}
			width := 0
			for _, name := range experiments.Shipped() {
				width = max(width, len(name))
			}
			for _, name := range experiments.Shipped() {
				fmt.Fprintf(cmd.OutOrStdout(), "%-*s  %s\n", width, name, lookup.Headline(name))
			}
			return nil
		},
	}
}
