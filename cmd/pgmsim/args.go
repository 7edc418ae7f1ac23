package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
)

// needs checks the number of arguments, and names a missing one. The optional ones are in brackets.
func needs(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) > len(names) {
			return fmt.Errorf("unexpected argument %s", badinput.Quote(args[len(names)]))
		}
		if len(args) < len(names) && names[len(args)][0] != '[' {
			return fmt.Errorf("%s is missing", names[len(args)])
		}
		return nil
	}
}

// group is a command that only holds others. cobra alone would take an unknown one as success.
func group(name, short string, members ...*cobra.Command) *cobra.Command {
	var names, examples []string
	for _, member := range members {
		firstExample, _, _ := strings.Cut(member.Example, "\n")
		names = append(names, member.Name())
		examples = append(examples, firstExample)
	}
	cmd := &cobra.Command{
		Use:     name,
		Short:   short,
		Example: strings.Join(examples, "\n"),
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			choices := strings.Join(names, ", ")
			return badinput.Errorf("%s needs one of %s; see %s --help", name, choices, cmd.CommandPath())
		},
	}
	cmd.AddCommand(members...)
	return cmd
}

// optional returns the i-th argument, or nothing.
func optional(args []string, i int) string {
	if i >= len(args) {
		return ""
	}
	return args[i]
}
