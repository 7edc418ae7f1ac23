package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/column"
	"pgmsim/internal/config"
)

func keysTopic() *cobra.Command {
	return topic("keys", "The keys of a config", func(entry func(name, text string)) {
		for _, k := range config.Keys() {
			text := k.Help + ". Takes " + k.Takes()
			if fallback := cmp.Or(k.Default, k.Otherwise); fallback != "" {
				text += ". Default: " + fallback
			}
			entry(k.Name, text)
		}
	})
}

func columnsTopic() *cobra.Command {
	return topic("columns", "The figures of a run", func(entry func(name, text string)) {
		for _, c := range column.All() {
			entry(c.Name, c.Meaning())
		}
	})
}

// topic is a page of the help, which is made only when it is asked for.
func topic(name, short string, list func(entry func(name, text string))) *cobra.Command {
	const indent, width = "    ", 76
	cmd := &cobra.Command{Use: name, Short: short, Example: "  pgmsim " + name}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		list(func(name, text string) {
			lines := append([]string{name}, prose.Wrap(text, width)...)
			fmt.Fprintln(cmd.OutOrStdout(), strings.Join(lines, "\n"+indent))
		})
	})
	return cmd
}
