package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/experiments"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/config"
)

// completeShipped offers the shipped experiments as a first argument, each with its headline.
func completeShipped(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	isOffered := func(name string) bool { return len(args) == 0 && strings.HasPrefix(name, typed) }
	withHeadline := func(name string) string { return cobra.CompletionWithDesc(name, headline(name)) }
	return lists.Map(lists.Filter(experiments.Shipped(), isOffered), withHeadline), cobra.ShellCompDirectiveNoFileComp
}

// completeConfig leaves files to the shell, which offers them where no shipped name fits.
func completeConfig(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	names, directive := completeShipped(cmd, args, typed)
	if len(args) == 0 {
		directive = cobra.ShellCompDirectiveDefault
	}
	return names, directive
}

// completeSet offers the keys, and after the = the values of a key that has a fixed choice.
func completeSet(cmd *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	const sweep = "sweep."
	section := ""
	if strings.HasPrefix(typed, sweep) {
		section = sweep
	}
	var offers []string
	key, _, hasValue := strings.Cut(strings.TrimPrefix(typed, section), "=")
	directive := cobra.ShellCompDirectiveNoFileComp
	if hasValue {
		offers = lists.Map(config.Named(key).Words(), func(value string) string { return section + key + "=" + value })
		if strings.HasSuffix(key, ".file") {
			directive = cobra.ShellCompDirectiveDefault
		}
	} else {
		for _, k := range config.Keys() {
			canBeSet := k.Name != "experiments" && (section == "" || k.Use == config.DecidesResults)
			if canBeSet {
				offers = append(offers, cobra.CompletionWithDesc(section+k.Name+"=", k.Help))
			}
		}
		if section == "" {
			offers = append(offers, sweep)
		}
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	return slices.DeleteFunc(offers, func(offer string) bool {
		return !strings.HasPrefix(offer, typed) || cmd.Name() == "place" && !place.TakesKey(offer)
	}), directive
}

// offerColumns lets some flags complete the columns of runs.csv.
func offerColumns(cmd *cobra.Command, flags ...string) {
	complete := func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		isOther := func(name string) bool { return !strings.HasPrefix(name, typed) }
		return slices.DeleteFunc(column.Names(column.Stored()), isOther), cobra.ShellCompDirectiveNoFileComp
	}
	for _, name := range flags {
		_ = cmd.RegisterFlagCompletionFunc(name, complete)
	}
}
