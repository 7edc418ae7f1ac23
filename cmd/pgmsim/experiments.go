package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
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
			withHeadline := func(name string) [2]string { return [2]string{name, headline(name)} }
			headlines := lists.Map(experiments.Shipped(), withHeadline)
			printFacts(cmd.OutOrStdout(), "", headlines...)
			return nil
		},
	}
}

// headline returns the first line of a shipped experiment's description, which sums it up.
func headline(shipped string) string {
	text, _ := experiments.ShippedConfig(shipped)
	_, description, _ := strings.Cut(string(text), "description: |\n")
	first, _, _ := strings.Cut(description, "\n")
	return first
}
