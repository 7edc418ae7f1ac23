package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
)

// parsed is a flag that a function reads.
type parsed struct {
	kind, text string
	parse      func(string) error
}

func (p *parsed) String() string { return p.text }
func (p *parsed) Type() string   { return p.kind }
func (p *parsed) Set(text string) error {
	p.text = text
	return p.parse(text)
}

func parsedFlag[T any](
	flags *pflag.FlagSet, to *T, name, kind, fallback, usage string, parse func(string) (T, error),
) {
	value := &parsed{kind: kind, parse: func(text string) (err error) {
		*to, err = parse(text)
		return err
	}}
	if fallback != "" {
		_ = value.Set(fallback)
	}
	flags.Var(value, name, usage)
}

func choiceFlag(cmd *cobra.Command, to *string, name, fallback, usage string, choices ...string) {
	usage += ": " + strings.Join(choices, ", ")
	parsedFlag(cmd.Flags(), to, name, "name", fallback, usage, func(text string) (string, error) {
		return suggest.OneOf(text, choices...)
	})
	offerChoices(cmd, name, choices)
}

func offerChoices(cmd *cobra.Command, name string, choices []string) {
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func timeFlag(flags *pflag.FlagSet, ms *float64, name, fallback, usage string) {
	const longestMs = 1e12
	mayBeZero := name == "target" // which gets an error that names the floor
	parsedFlag(flags, ms, name, "time", fallback, usage, func(text string) (float64, error) {
		ms, err := units.Ms(text)
		tooShort := ms == 0 && !mayBeZero
		if err == nil && (tooShort || ms > longestMs) {
			err = badinput.Errorf("the time must be above 0, and below 30 years")
		}
		return ms, err
	})
}

func nodesFlag(flags *pflag.FlagSet, to *[]string, name, usage string) {
	parsedFlag(flags, to, name, "ids", "", usage, func(text string) ([]string, error) {
		return append(*to, splitNodes(text)...), nil
	})
}

// splitNodes cuts at commas, but not at those in names such as "Perth,+Australia4160" or "Washington, DC".
func splitNodes(text string) (names []string) {
	for part := range strings.SplitSeq(text, ",") {
		_, _, isNumber := units.Split(part)
		continuesAName := strings.HasPrefix(part, "+") || strings.HasPrefix(part, " ") && !isNumber
		if len(names) > 0 && continuesAName {
			names[len(names)-1] += "," + part
		} else if part != "" {
			names = append(names, part)
		}
	}
	return names
}

// contradict refuses a flag that is given with any of some others.
func contradict(cmd *cobra.Command, flag string, others ...string) error {
	if other, ok := lists.Find(others, cmd.Flags().Changed); ok && cmd.Flags().Changed(flag) {
		return badinput.Errorf("--%s contradicts --%s; give one of them", flag, other)
	}
	return nil
}

func setFlag(flags *pflag.FlagSet, sets *[]string) {
	flags.StringArrayVar(sets, "set", nil, "override a config key, as `KEY=VALUE`; may be repeated")
	// cobra keeps a completion by its flag, so any command that has the flag can register it.
	var holder cobra.Command
	holder.Flags().AddFlag(flags.Lookup("set"))
	_ = holder.RegisterFlagCompletionFunc("set", completeSet)
}

func jobsFlag(cmd *cobra.Command, jobs *int) {
	const mostJobs = 4096
	const usage = "how many simulations run at once (default: all cores)"
	parsedFlag(cmd.Flags(), jobs, "jobs", "int", "", usage, func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 || n > mostJobs {
			return 0, fmt.Errorf("give a number from 1 to %d, or 0 for all cores", mostJobs)
		}
		return n, nil
	})
}
