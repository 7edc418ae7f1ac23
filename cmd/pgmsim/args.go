package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/config"
)

// needs checks the number of arguments, and names a missing one. The optional ones are in brackets.
func needs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > len(names) {
			extra := args[len(names)]
			question := ""
			if name, value, ok := strings.Cut(extra, "="); ok {
				question = meant(cmd, name, value)
			}
			return fmt.Errorf("unexpected argument %s%s", badinput.Quote(extra), question)
		}
		if len(args) < len(names) && names[len(args)][0] != '[' {
			return fmt.Errorf("%s is missing", names[len(args)])
		}
		return nil
	}
}

// explainFlag adds to an unknown flag what the user may have meant.
func explainFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	return fmt.Errorf("%w%s", err, meant(cmd, unknown.GetSpecifiedName(), ""))
}

// meant looks for a flag or a config key with a name like this one. It is empty, or a question to add to an error.
func meant(cmd *cobra.Command, name, value string) string {
	const mostValueWidth = 60
	value = prose.Shorten(value, mostValueWidth)
	var spellings []string // each a flag's name, or a key, or the end of one
	usages := map[string]string{}
	offer := func(spelling, usage string) {
		if usages[spelling] == "" {
			spellings = append(spellings, spelling)
			usages[spelling] = usage
		}
	}
	cmd.Flags().VisitAll(func(f *pflag.Flag) { offer(f.Name, strings.TrimSpace("--"+f.Name+" "+value)) })
	for _, key := range config.Names() {
		if cmd.Flags().Lookup("set") != nil {
			usage := "--set " + key + "=" + cmp.Or(value, "VALUE")
			offer(key, usage)
			offer("sweep."+key, "--set sweep."+key+"="+cmp.Or(value, "VALUES"))
			offer(key[strings.LastIndex(key, ".")+1:], usage)
		}
	}
	near := suggest.Nearest(name, spellings)
	if near == "" {
		return ""
	}
	return "; did you mean " + usages[near] + "?"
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
