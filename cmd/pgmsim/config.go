package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/pgm"
)

// configFlags go with the argument CONFIG, on every command that places its servers.
type configFlags struct {
	sets          []string
	allowPrograms bool
}

func (f *configFlags) addFlags(flags *pflag.FlagSet) {
	setFlag(flags, &f.sets)
	flags.BoolVar(&f.allowPrograms, "allow-programs", false,
		"let the config start its placement.programs, which can do whatever you can")
}

func (f *configFlags) config(name string) study.Config {
	return study.Config{Name: name, Sets: f.sets, AllowPrograms: f.allowPrograms}
}

// findRun returns one run of a config. An empty id means the first.
func (f *configFlags) findRun(cmd *cobra.Command, name, id string) (pgm.Scenario, error) {
	s, notes, err := f.config(name).FindRun(cmd.Context(), id)
	for _, note := range notes {
		say(cmd, note)
	}
	return s, err
}
