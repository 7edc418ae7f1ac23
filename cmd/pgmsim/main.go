// Command pgmsim places PGM repair servers on a multicast tree, and simulates loss recovery.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	_ "pgmsim/cmd/pgmsim/internal/hugeheap" // for its effect on start-up
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/version"
)

func main() {
	ctx, cancel := context.WithCancel(context.Background())
	go stopOnSignal(cancel)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// stopOnSignal asks for a clean stop, and forces one on work that cannot be
// interrupted. That is safe, because every file appears whole or not at all.
func stopOnSignal(cancel func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	<-signals
	cancel()
	select {
	case <-signals:
	case <-time.After(time.Second):
	}
	fmt.Fprintln(os.Stderr, "pgmsim: interrupted")
	os.Exit(1)
}

// collectLessOften suits many small runs, whose tiny heap would have the collector stop all workers every few runs.
func collectLessOften() (restore func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	before := debug.SetGCPercent(250)
	return func() { debug.SetGCPercent(before) }
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "pgmsim",
		Short: "Place PGM repair servers on a multicast tree, and simulate loss recovery",
		Example: `  pgmsim run table4
  pgmsim topo generate --nodes 200 --out net.csv
  pgmsim place net.csv --method optimal --servers 10`,
		Version: version.String(), SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(runCommand(), placeCommand(), topoCommand(), reportCommand(), exportCommand(), traceCommand(), slurmCommand(), experimentsCommand())
	return root
}

// execute returns the exit code: 2 for bad usage or input, 1 for any other failure.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root, out := newRoot(), &checkedWriter{Writer: stdout}
	root.SetArgs(args)
	root.SetOut(out)
	root.SetErr(stderr)
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil && out.err != nil {
		err = fmt.Errorf("cannot write the output: %w", out.err)
	}
	switch {
	case err == nil:
		return 0
	case !started:
		err = badinput.Errorf("%s; see %s --help", strings.Join(strings.Fields(err.Error()), " "), cmd.CommandPath())
	case errors.Is(err, context.Canceled) && errors.Unwrap(err) == nil:
		err = errors.New("interrupted")
	}
	if say(root, err.Error()); badinput.Is(err) {
		return 2
	}
	return 1
}

// A checkedWriter remembers a failed write, so that printing needs no checks.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(data []byte) (n int, err error) {
	if w.err == nil {
		n, w.err = w.Writer.Write(data)
	}
	return n, w.err
}

// printable keeps a user's text on one line, and from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// say writes a line to stderr, unless it is empty.
func say(cmd *cobra.Command, text string) {
	if text != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "pgmsim:", printable(text))
	}
}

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
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
		var names []string
		for _, member := range members {
			names = append(names, member.Name())
		}
		return badinput.Errorf("%s needs one of %s; see %s --help", name, strings.Join(names, ", "), cmd.CommandPath())
	}}
	for _, member := range members {
		first, _, _ := strings.Cut(member.Example, "\n")
		cmd.Example = strings.TrimPrefix(cmd.Example+"\n"+first, "\n")
	}
	cmd.AddCommand(members...)
	return cmd
}
