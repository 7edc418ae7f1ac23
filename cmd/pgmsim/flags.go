package main

import (
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/experiments"
	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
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

func parsedFlag[T any](flags *pflag.FlagSet, to *T, name, kind, fallback, usage string, parse func(string) (T, error)) {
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
	parsedFlag(cmd.Flags(), to, name, "name", fallback, usage+": "+strings.Join(choices, ", "), func(text string) (string, error) {
		return suggest.OneOf(text, choices...)
	})
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func timeFlag(flags *pflag.FlagSet, ms *float64, name, fallback, usage string) {
	parsedFlag(flags, ms, name, "time", fallback, usage, func(text string) (float64, error) {
		ms, err := units.Ms(text)
		if err == nil && (ms == 0 && name != "target" || ms > 1e12) {
			err = badinput.Errorf("the time must be above 0, and below 30 years")
		}
		return ms, err
	})
}

func nodesFlag(flags *pflag.FlagSet, to *[]string, name, usage string) {
	parsedFlag(flags, to, name, "ids", "", usage, func(text string) ([]string, error) { return append(*to, splitNodes(text)...), nil })
}

// splitNodes cuts at commas, but not at those in names such as "Perth,+Australia4160" or "Washington, DC".
func splitNodes(text string) (names []string) {
	for part := range strings.SplitSeq(text, ",") {
		_, _, isNumber := units.Split(part)
		if len(names) > 0 && (strings.HasPrefix(part, "+") || strings.HasPrefix(part, " ") && !isNumber) {
			names[len(names)-1] += "," + part
		} else if part != "" {
			names = append(names, part)
		}
	}
	return names
}

// contradict refuses a flag that is given with any of some others.
func contradict(cmd *cobra.Command, flag string, others ...string) error {
	for _, other := range others {
		if cmd.Flags().Changed(flag) && cmd.Flags().Changed(other) {
			return badinput.Errorf("--%s contradicts --%s; give one of them", flag, other)
		}
	}
	return nil
}

func setFlag(flags *pflag.FlagSet, sets *[]string) {
	flags.StringArrayVar(sets, "set", nil, "override a config key, as `KEY=VALUE`; may be repeated")
}

func completeConfig(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return experiments.Shipped(), cobra.ShellCompDirectiveDefault
}

// An output is a file that the user names, or else stdout.
type output struct {
	path  string
	force bool
}

func (o *output) addFlags(flags *pflag.FlagSet, name, usage string) {
	flags.StringVar(&o.path, name, "", usage)
	flags.BoolVar(&o.force, "force", false, "replace the file of --"+name+" if it exists")
}

func (o *output) check() error {
	if info, err := os.Stat(o.path); err == nil && (info.IsDir() || info.Mode().IsRegular() && !o.force) {
		return badinput.Errorf("%s exists already; name another file, or add --force to replace a file", o.path)
	}
	return nil
}

func (o *output) write(cmd *cobra.Command, write func(io.Writer) error) error {
	if o.path == "" || o.path == "-" {
		return write(cmd.OutOrStdout())
	}
	if err := o.check(); err != nil {
		return err
	}
	if info, err := os.Stat(o.path); err != nil || info.Mode().IsRegular() {
		return atomicfile.Write(o.path, write)
	}
	// A pipe or a device must be written to, not replaced.
	f, err := os.OpenFile(o.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	return write(f)
}
