package main

import (
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/results"
)

// summaryFlags say how run and report print what they have built.
type summaryFlags struct {
	details bool
	built   []study.Export // one for each part
}

func (f *summaryFlags) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&f.details, "details", false, "print all the tables, and each cause of loss with its cure")
}

// print also writes the index of a suite, whose folder is dir.
func (f *summaryFlags) print(cmd *cobra.Command, dir string, isSuite bool) error {
	if f.built == nil {
		return nil
	}
	options := results.TextOptions{Width: terminalWidth(cmd), Details: f.details}
	if !isSuite {
		fmt.Fprint(cmd.OutOrStdout(), f.built[0].Summary.Text(options))
		return nil
	}
	suite, err := study.BuildSuite(cmd.Context(), dir, f.built)
	if err == nil {
		fmt.Fprint(cmd.OutOrStdout(), suite.Text(options))
	}
	return err
}

// terminalWidth is 0 if it is not known.
func terminalWidth(cmd *cobra.Command) int {
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		return width
	}
	if f, isFile := cmd.OutOrStdout().(*checkedWriter).Writer.(*os.File); isFile {
		width, _, _ := term.GetSize(int(f.Fd()))
		return max(width, 0)
	}
	return 0
}
