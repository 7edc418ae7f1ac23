// Command pgmsim places PGM repair servers on a multicast tree, and simulates loss recovery.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	_ "pgmsim/cmd/pgmsim/internal/hugeheap" // for its effect on start-up
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/version"
)

const (
	exitFailure  = 1
	exitBadInput = 2 // or bad usage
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
	os.Exit(exitFailure)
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
	root.SetFlagErrorFunc(explainFlag)
	root.AddCommand(
		runCommand(),
		placeCommand(),
		tuneCommand(),
		inferCommand(),
		topoCommand(),
		reportCommand(),
		exportCommand(),
		traceCommand(),
		slurmCommand(),
		experimentsCommand(),
		keysTopic(),
		columnsTopic(),
	)
	return root
}

// execute returns the exit code.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	out := &checkedWriter{Writer: stdout}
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
		text := strings.Join(strings.Fields(err.Error()), " ")
		if !strings.HasSuffix(text, "?") { // which is remedy enough
			text += "; see " + cmd.CommandPath() + " --help"
		}
		err = badinput.Errorf("%s", text)
	case errors.Is(err, context.Canceled) && errors.Unwrap(err) == nil:
		err = errors.New("interrupted")
	}
	say(root, err.Error())
	if badinput.Is(err) {
		return exitBadInput
	}
	return exitFailure
}
